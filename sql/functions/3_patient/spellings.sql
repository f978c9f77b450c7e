-- A name as a passport spells it (ICAO Doc 9303): Sørensen is SOERENSEN, and Щербак SHCHERBAK.
-- daemon/web/shared/spelling.ts has the same letters, for the board's Find.

-- Those that don't just lose their accent. Greek is as Greek passports have it.
create function passport_letters() returns jsonb language sql immutable as $$
    select jsonb_object_agg(letter, split_part(pair, '=', 2))
    from regexp_split_to_table(
        'äÄæÆ=ae åÅ=aa öÖøØœŒ=oe üÜ=ue ßẞ=ss þÞ=th ðÐđĐ=d ħĦ=h ı=i łŁ=l ŋŊ=n ŧŦ=t
         аА=a бБ=b вВ=v гГґҐѓЃ=g дДђЂћЋ=d еЕёЁэЭ=e єЄъЪ=ie жЖ=zh зЗ=z ѕЅџЏ=dz иИйЙіІїЇ=i јЈ=j кКќЌ=k
         лЛ=l љЉ=lj мМ=m нН=n њЊ=nj оО=o пП=p рР=r сС=s тТ=t уУўЎ=u фФ=f хХ=kh цЦ=ts чЧ=ch шШ=sh
         щЩ=shch ыЫ=y ьЬ= юЮ=iu яЯ=ia
         αΑ=a βΒ=v γΓ=g δΔ=d εΕ=e ζΖ=z ηΗιΙ=i θΘ=th κΚ=k λΛ=l μΜ=m νΝ=n ξΞ=x οΟωΩ=o πΠ=p ρΡ=r σςΣ=s
         τΤ=t υΥ=y φΦ=f χΧ=ch ψΨ=ps', '\s+') as pair,
         string_to_table(split_part(pair, '=', 1), null) as letter
$$;

-- In lower case, with one space between words and no other punctuation. The database's locale may know only ASCII, so
-- nothing here asks it what a letter is. A passport's last line may also have UXX for Ü and NXX for Ñ.
create function passport_spelling(name text) returns text language plpgsql immutable strict as $$
declare
    letters constant jsonb := passport_letters();
begin
    if octet_length(name) > length(name) then
        select string_agg(coalesce(letters ->> letter, letters ->> left(normalize(letter, nfd), 1),
                                   normalize(letter, nfd)), '' order by n) into name
        from string_to_table(regexp_replace(normalize(name, nfkc), '(?<=[οΟ])[υύΥΎ]', 'u', 'g'), null)
             with ordinality as t (letter, n);
        name := normalize(regexp_replace(name, '[\u02b9-\u02bf\u0300-\u036f\u064b-\u065f\u2018\u2019]', '', 'g'), nfc);
    end if;
    name := replace(replace(translate(lower(name collate "C"), '''`', ''), 'uxx', 'ue'), 'nxx', 'n');
    return trim(regexp_replace(name, '[^0-9a-z\u00c0-\u1fff\u2070-\u2fff\u3003-\U0010ffff]+', ' ', 'g'));
end
$$;

create function passport_key(name text) returns text language sql immutable as $$
    select replace(passport_spelling(name), ' ', '')
$$;

create function may_have_passport_spelling(names text) returns boolean language sql immutable as $$
    select octet_length(names) > length(names) or names ilike '%xx%'
$$;

create function all_names(p patients) returns text[] language sql immutable as $$
    select array_remove(array_prepend(p.name, p.other_names), null)
$$;

-- What a search by words looks in.
create function search_key_of(p patients) returns text language plpgsql immutable as $$
declare
    name_keys text[] := array_prepend(p.name_key, p.other_name_keys);
begin
    if may_have_passport_spelling(array_to_string(all_names(p), ' ')) then
        name_keys := array_union(name_keys, array(select passport_key(name) from unnest(all_names(p)) as name));
    end if;
    return nullif(array_to_string(name_keys || array[p.mrn_key, p.complaint_key] || p.other_mrn_keys, ' '), '');
end
$$;
