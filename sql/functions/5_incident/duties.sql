-- Duties, positions and their checklists.

-- A mark is a ticked duty, a position's holder or a ticked item of its checklist. The daemon checks its key
-- against the plan. Null takes it back; the later `at` wins.
create function set_mark(c caller, i incidents, mark jsonb) returns void language plpgsql as $$
declare
    old incident_marks;
    new_value text := mark ->> 'value';
begin
    select * into old from incident_marks where incident = i.id and key = mark ->> 'key';
    if old.value is not distinct from new_value or predates(c, old.at) then
        return;
    end if;
    insert into incident_marks values (i.id, mark ->> 'key', new_value, c.name, c.at)
    on conflict (incident, key) do update set (value, actor, at) = (new_value, c.name, c.at);
    perform append_event(c, mark ->> 'event', i.drill, i.id, null, mark -> 'data');
end
$$;

create function command_mark(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
begin
    perform set_mark(c, i, mark) from jsonb_array_elements(args -> 'marks') as mark;
    return incident_answer(200, i.id);
end
$$;
