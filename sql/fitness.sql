-- What keeps the daemon from using this database, if anything, and what to do about it.
select format('the database''s encoding is %s, which can''t hold every name; dump it, and restore it into one made '
              'with createdb --encoding UTF8 --template template0', current_setting('server_encoding'))
where current_setting('server_encoding') <> 'UTF8'
union all
select format('pg_trgm is in the schema %1$s, which the role %2$I may not use; run: grant usage on schema %1$s to %2$I',
              extnamespace::regnamespace, current_user)
from pg_extension
where extname = 'pg_trgm' and extnamespace::regnamespace::text <> 'public'
  and not has_schema_privilege(extnamespace, 'usage');
