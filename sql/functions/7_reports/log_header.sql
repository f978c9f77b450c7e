-- The lines above a transport log that nothing else records. They are marks of the incident, under "log.".

create function log_header(i incidents) returns jsonb language sql stable as $$
    select jsonb_object_agg(member, (select value from incident_marks where incident = i.id and key = 'log.' || member))
    from unnest('{base,field_form_number,md_micn,paramedic_emt}'::text[]) as member
$$;

-- As a sheet's facts.
create function log_header_facts(i incidents, usual_base text) returns jsonb language sql stable as $$
    select to_jsonb(array[['Nature', i.kind], ['Location', i.location],
                          ['Base', coalesce(header ->> 'base', usual_base)],
                          ['Field form number', header ->> 'field_form_number'], ['MD/MICN', header ->> 'md_micn'],
                          ['Paramedic/EMT', header ->> 'paramedic_emt']])
    from log_header(i) as header
$$;

create function query_log_header(c caller, args jsonb) returns answer language sql stable as $$
    select 200, log_header(incident_to_review(args))
$$;

create function command_change_log_header(c caller, args jsonb) returns answer language plpgsql as $$
begin
    perform command_change_review(c, args);
    return query_log_header(c, args);
end
$$;
