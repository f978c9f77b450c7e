-- Trauma, STEMI, stroke and sepsis alerts. Each has a stamp of its own, since a report adds to the list and only
-- staff take from it.

create function alert_stamp(alert text) returns text language sql immutable as $$
    select 'alerts.' || alert
$$;

create function new_alerts(old patients, new patients) returns text[] language sql immutable as $$
    select case when new.alerts is null then '{}' else array_except(new.alerts, old.alerts) end
$$;

-- Raises these, or with `raised` false takes them off, unless something later has been said of them.
create function with_alerts(c caller, p patients, said text[], raised boolean) returns patients
language plpgsql stable as $$
declare
    stamp constant jsonb := jsonb_build_array(milliseconds(c.at), false);
    alert text;
begin
    foreach alert in array coalesce(said, '{}') loop
        continue when not may_overwrite(c, p.stamps -> alert_stamp(alert));
        p.alerts := case when raised then array_union(coalesce(p.alerts, '{}'), array[alert])
                         else nullif(array_remove(p.alerts, alert), '{}') end;
        p.stamps := p.stamps || jsonb_build_object('alerts', stamp, alert_stamp(alert), stamp);
    end loop;
    return p;
end
$$;

-- What an event says of them: nothing, for the many who have none.
create function alerts_data(old patients, new patients) returns jsonb language sql immutable as $$
    select case when new.alerts is null then '{}'
                else jsonb_build_object('alerts', new.alerts, 'new_alerts', new_alerts(old, new)) end
$$;
