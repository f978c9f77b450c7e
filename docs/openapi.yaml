openapi: 3.1.0
info:
  title: intaked
  version: "1"
  description: |
    A hospital's intake for multi-casualty incidents: capacity, polls, notifications, arrivals and history.

    Bodies are JSON. Times go out in UTC; one that comes in with no offset is in the hospital's zone. Ids are opaque.
    Notifications and arrivals keep whatever they can't use, and warn. Every other request is strict: an unknown
    member or parameter gets 422. Any write takes an `Idempotency-Key` header, and a 2xx means that it is durable.
    `x-roles` lists the roles that may use a route. The manual's API page gives the conventions in full.
security: [{bearer: []}, {cookie: []}]

x-shorthand:
  - &any [board, field, peer, dispatch, staff, admin]
  - &field [field, peer, dispatch, staff, admin]
  - &peer [peer, dispatch, staff, admin]
  - &pollers [board, peer, dispatch, staff, admin]
  - &board [board, dispatch, staff, admin]
  - &dispatch [dispatch, staff, admin]
  - &staff [staff, admin]
  - &admin [admin]
  - &string {type: string}
  - &strings {type: array, items: {type: string}}
  - &text {type: string, maxLength: 4000}
  - &maybeText {type: [string, "null"], maxLength: 4000}
  - &integer {type: integer}
  - &maybeInteger {type: [integer, "null"]}
  - &number {type: integer, minimum: 0, maximum: 9999}
  - &boolean {type: boolean}
  - &time {type: string, format: date-time}
  - &maybeTime {type: [string, "null"], format: date-time}
  - &role {enum: *any}
  - &colour {enum: [red, yellow, green, gray, black, unknown]}
  - &maybeColour {enum: [red, yellow, green, gray, black, null]}
  - &colourIn
    type: [string, integer]
    description: A colour in any letter case, or a synonym such as immediate, Y, P3 or NEMSIS's 2708001.
  - &tagIn
    type: [string, integer]
    description: Up to 64 characters once spaces, hyphens, a leading hash and a scanner's wrapping are removed.
  - &mode {enum: [ground, air, bus, police, private, foot, null]}
  - &code {type: [integer, "null"], minimum: 1, maximum: 3}
  - &at {type: string, description: "When it happened. Default: now. Over 2 minutes ahead is taken as now, with a warning."}
  - &etaMinutes {type: number, minimum: 0, maximum: 1440, description: Counts from `at`.}
  - &drillIn {type: boolean, description: Chooses the drill ledger. An incident's id implies its own.}
  - &incidentIn {type: string, description: "An id, or the name of a current incident. An unknown name declares one."}
  - &hazards {type: [string, array, "null"], items: *string, description: "A text or a list, returned as sent."}
  - &next {type: [string, "null"], description: The `cursor` of the next page.}
  - &estimate {$ref: "#/components/schemas/Estimate"}
  - &places {$ref: "#/components/schemas/Places"}
  - &capacity {$ref: "#/components/schemas/Capacity"}
  - &patient {$ref: "#/components/schemas/Patient"}
  - &warnings {type: array, items: {$ref: "#/components/schemas/Remark"}}
  - &id {name: id, in: path, required: true, schema: *string}
  - &key {$ref: "#/components/parameters/IdempotencyKey"}
  - &drill {name: drill, in: query, schema: *boolean, description: Chooses the drill ledger.}
  - &incident {name: incident, in: query, schema: *string, description: An id or a name. A past name finds every incident that had it.}
  - &limit {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
  - &cursor {name: cursor, in: query, schema: *string, description: The `next` of the page before.}
  - &after {name: after, in: query, schema: {type: integer, default: 0}, description: Only what came after this `seq`.}
  - &texts {name: texts, in: query, schema: *boolean, description: Adds `texts`. For staff and admin; audited.}
  - &problem {$ref: "#/components/responses/Problem"}
  - &queued {description: "The database is away. It is on disk, and will be recorded once. The same key gets the full answer afterwards.", content: {application/json: {schema: {required: [queued], properties: {queued: *boolean, warnings: *warnings}}}}}
  - &aPatient {"200": {$ref: "#/components/responses/Patient"}, default: *problem}
  - &anIncident {"200": {$ref: "#/components/responses/Incident"}, default: *problem}
  - &details
    age: {type: [string, number, "null"], description: "`34`, `6 mo`, `3 weeks`, `40s`, `adult` or `peds`. It comes back as typed, and always as text."}
    sex: {type: [string, "null"], description: "`f`, `m` or `x`; words such as female do too."}
    complaint: *maybeText
    mechanism: *maybeText
    trauma_step: {type: [integer, "null"], minimum: 1, maximum: 4}
    gcs: {type: [integer, "null"], minimum: 3, maximum: 15}
    needs:
      type: [array, "null"]
      items: &need {enum: [neuro, shock, penetrating, burn, pediatric, obstetric, respiratory, vascular, decon, access]}
    vitals:
      type: [object, "null"]
      properties: {pulse: *maybeInteger, respirations: *maybeInteger, systolic: *maybeInteger, diastolic: *maybeInteger, spo2: *maybeInteger}
    tourniquet_at: *maybeTime
    contaminated: {type: [boolean, "null"]}
    treatment: *maybeText
    allergies: *maybeText
    family: {type: [string, "null"], description: A label that relatives share.}
    name: &identity {type: [string, "null"], description: "Identity: only staff and admin get it back."}
    birth_date: {<<: *identity, format: date}
    address: *identity
    phone: *identity
    mrn: *identity
    description: *identity
  - &naming
    patient: {type: string, description: An id names the record outright.}
    tag: *tagIn
    previous_tag: {<<: *tagIn, description: The tag that they had before. It names the record outright.}
    additional: &additional {type: boolean, description: "These are new people: only an id or a full tag matches, and nothing is flagged."}
  - &transport {unit: *maybeText, agency: *maybeText, mode: *mode, code: *code}
  - &facts {kind: *maybeText, location: *maybeText, estimate: *estimate, hazards: *hazards, level: {type: [string, integer, "null"], description: The level that command has declared. It must be one of the plan's.}}
  - &requestParts {staging: *maybeText, channel: *maybeText, patients: *estimate, hazards: *hazards}
  - &tick {id: *string, text: *string, done: *boolean, done_by: *maybeText, done_at: *maybeTime}

paths:
  /v1/capacity:
    get:
      summary: The places left
      description: Answered from memory. While the database is away these are the last known numbers, with `degraded`.
      x-roles: *any
      parameters: [*drill, {name: format, in: query, schema: {enum: [json, have1, fhir]}, description: "EDXL-HAVE 1.0, or a FHIR R4 Bundle."}]
      responses: {"200": {description: The capacity., content: {application/json: {schema: *capacity}, application/xml: {}, application/fhir+json: {}}}, default: *problem}
    patch:
      summary: Report capacity
      description: A merge patch. A number says how many more you can take, beyond those you already know of.
      x-roles: *staff
      parameters: [*drill, *key]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                red: *number
                yellow: *number
                green: *number
                as_of_seq: {type: integer, description: The `seq` that you were looking at. Patients recorded since count against the new numbers.}
                status: &hospitalStatus {enum: [open, advisory, divert, closed]}
                services: &services
                  type: [object, "null"]
                  description: By `ct` or any need. Null removes one.
                  additionalProperties: {enum: [up, limited, down, null]}
                beds: &beds
                  type: [object, "null"]
                  description: Free and staffed. Null removes one.
                  propertyNames: {enum: [emergency, adult_icu, pediatric_icu, neonatal_icu, medical_surgical, pediatric, burn, adult_psychiatric, pediatric_psychiatric, negative_pressure, operating_room]}
                  additionalProperties: {type: [integer, "null"], minimum: 0, maximum: 9999}
                note: *maybeText
                drill: *drillIn
      responses: {"202": *queued, "200": {description: The capacity., content: {application/json: {schema: *capacity}}}, default: *problem}

  /v1/notifications:
    post:
      summary: Announce who is coming
      description: Each entry is matched against existing records, so repeating a tag or a unit's counts adds nobody. At most 500 patients.
      x-roles: *field
      parameters: [*drill, *key]
      requestBody:
        content:
          application/json:
            schema:
              properties: &notification
                <<: *transport
                incident: *incidentIn
                drill: *drillIn
                at: *at
                eta: *time
                eta_minutes: *etaMinutes
                additional: *additional
                patients: {type: array, items: {properties: {<<: [*naming, *details], triage: *colourIn}}}
                counts:
                  type: object
                  description: The total aboard by colour, listed patients included. What a `total` has beyond the colours is of unknown colour; with no total, so is a number under any other word.
                  additionalProperties: *number
            example: {incident: Highway 101, unit: Medic 31, eta_minutes: 8, patients: [{tag: E10004869, triage: red}], counts: {red: 1, yellow: 2}}
      responses:
        "202": *queued
        "201":
          description: The listed patients in order, and then with `counts` the rest of the unit's load.
          content:
            application/json:
              schema:
                required: [incident, incident_name, patients, warnings, capacity]
                properties: {incident: *string, incident_name: *string, patients: {type: array, items: *patient}, warnings: *warnings, capacity: *capacity}
        default: *problem

  /v1/arrivals:
    post:
      summary: Record an arrival
      description: With no match this records an unannounced patient. One with no tag gets a generated one.
      x-roles: *staff
      parameters: [*drill, *key]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                <<: [*naming, *transport, *details]
                incident: *incidentIn
                drill: *drillIn
                at: *at
                triage: *colourIn
                field_triage: *colourIn
                location: *text
      responses:
        "202": *queued
        "201": &arrival
          description: The patient has arrived.
          content: {application/json: {schema: {required: [patient, warnings, capacity], properties: {patient: *patient, warnings: *warnings, capacity: *capacity}}}}
        "200": {<<: *arrival, description: "A second scan. The earliest time is kept, and someone who was admitted, transferred or died stays departed."}
        default: *problem

  /v1/patients:
    get:
      summary: Search patients
      description: The most recently recorded first. Merged records are left out unless `status` asks for them.
      x-roles: *any
      parameters:
        - *incident
        - &by_status {name: status, in: query, schema: *string, description: "One, or several with commas."}
        - &by_triage {name: triage, in: query, schema: *string, description: "One, or several with commas."}
        - &by_unit {name: unit, in: query, schema: *string}
        - &by_tag {name: tag, in: query, schema: *string, description: "Whole or its last four, present or earlier, over all history."}
        - &by_q {name: q, in: query, schema: *string, description: "Words of the complaint, and for staff of the name or MRN. Case, accents and punctuation don't matter."}
        - &by_from {name: from, in: query, schema: *string, description: "A time or a date, compared with the first notification or arrival."}
        - &by_to {name: to, in: query, schema: *string, description: "Before this time, or up to the end of this date."}
        - &by_changed_after {name: changed_after, in: query, schema: *integer, description: "Those with an event after this `seq`, and those flagged with them."}
        - {name: format, in: query, schema: {enum: [json, csv, xlsx]}, description: "For admin: csv and xlsx stream every patient found. A file that can't be finished is broken off."}
        - *drill
        - *limit
        - *cursor
      responses:
        "200":
          description: One page, as it was at `seq`.
          content: {application/json: {schema: {required: [patients, next, seq], properties: {patients: {type: array, items: *patient}, next: *next, seq: *integer}}}, text/csv: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}
        default: *problem
  /v1/patients/{id}:
    parameters: [*id]
    get:
      summary: One patient
      x-roles: *any
      parameters: [{name: format, in: query, schema: {enum: [json, fhir]}}]
      responses: {"200": {description: The patient., content: {application/json: {schema: *patient}, application/fhir+json: {}}}, default: *problem}
    patch:
      summary: Change a patient
      description: Null removes a detail. A merged record's id changes its survivor. 409 `tag_taken` if another record has the tag.
      x-roles: *staff
      parameters: [*key]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                <<: [*transport, *details]
                triage: {<<: *colourIn, description: "The field's colour before the arrival, and the hospital's from then on."}
                field_triage: {type: [string, "null"]}
                tag: *tagIn
                wrong_tag: {<<: *tagIn, description: "A present or earlier tag that was never theirs, and no longer finds them. Without `tag`, their latest other tag takes its place."}
                incident: *incidentIn
                location: *maybeText
                eta: *maybeTime
                eta_minutes: *etaMinutes
                acknowledged: {type: boolean, description: The ED has seen the notification. False takes that back.}
                handed_over: {type: boolean, description: The crew is free. False takes that back.}
                at: *at
      responses: *aPatient
  /v1/patients/{id}/events:
    parameters: [*id]
    get:
      summary: A patient's story
      description: With that of every record merged into it. For the field it ends at the handover.
      x-roles: *any
      parameters: [*texts]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: &events {$ref: "#/components/schemas/Events"}}}}, default: *problem}
  /v1/patients/{id}/divert:
    parameters: [*id, *key]
    post:
      summary: An inbound patient goes elsewhere
      description: A hospital may not turn a patient away, so staff and admin must give `ordered_by`.
      x-roles: *field
      requestBody: {content: {application/json: {schema: {required: [to], properties: {to: *text, ordered_by: *text, at: *at}}}}}
      responses: *aPatient
  /v1/patients/{id}/cancel:
    parameters: [*id, *key]
    post:
      summary: An inbound patient is not coming
      x-roles: *field
      requestBody: {content: {application/json: {schema: {properties: {reason: *text, at: *at}}}}}
      responses: *aPatient
  /v1/patients/{id}/depart:
    parameters: [*id, *key]
    post:
      summary: An arrived patient leaves the department
      description: This frees no place. Staff say when there is room again.
      x-roles: *staff
      requestBody: {content: {application/json: {schema: {required: [outcome], properties: {outcome: {enum: [admitted, discharged, transferred, died, left]}, to: *text, at: *at}}}}}
      responses: *aPatient
  /v1/patients/{id}/merge:
    parameters: [*id, *key]
    post:
      summary: Merge this record into another
      description: Answers with the survivor, which has both stories, both tags, the furthest status and the earliest times.
      x-roles: *staff
      requestBody: {content: {application/json: {schema: {required: [into], properties: {into: *string, at: *at}}}}}
      responses: *aPatient
  /v1/patients/{id}/keep-apart:
    parameters: [*id, *key]
    post:
      summary: Two flagged records are two people
      x-roles: *staff
      requestBody: {content: {application/json: {schema: {required: [from], properties: {from: *string, apart: {type: boolean, default: true, description: False takes it back.}, at: *at}}}}}
      responses: *aPatient
  /v1/patients/{id}/undo:
    parameters: [*id, *key]
    post:
      summary: Take back the last step
      description: A merge is undone by either id. An undone walk-in is cancelled.
      x-roles: *staff
      requestBody:
        content:
          application/json:
            schema: {properties: {of: {enum: [arrival, diversion, cancellation, departure, merge], description: 409 unless the last step is of this kind.}, at: *at}}
      responses: *aPatient

  /v1/incidents:
    post:
      summary: Declare an incident
      x-roles: *field
      parameters: [*drill, *key]
      requestBody: {content: {application/json: {schema: {required: [name], properties: {<<: *facts, name: *text, drill: *drillIn, at: *at}}}}}
      responses:
        "201": {$ref: "#/components/responses/Incident"}
        "200": {$ref: "#/components/responses/Incident", description: "The current, open incident of that name. Only its blanks are filled."}
        default: *problem
    get:
      summary: List incidents
      x-roles: *any
      parameters:
        - *incident
        - {name: status, in: query, schema: *string, description: "One, or several with commas."}
        - {name: current, in: query, schema: *boolean}
        - *drill
        - *limit
        - *cursor
      responses:
        "200":
          description: Newest first. Those merged away are left out.
          content: {application/json: {schema: {required: [incidents, next], properties: {incidents: {type: array, items: {$ref: "#/components/schemas/Incident"}}, next: *next}}}}
        default: *problem
  /v1/incidents/{id}:
    parameters: [*id]
    get: {summary: One incident, description: The id of one that was merged away finds the survivor., x-roles: *any, responses: *anIncident}
    patch:
      summary: Change, end or reopen an incident
      description: A merge patch, also within `estimate`.
      x-roles: *peer
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {properties: {<<: *facts, name: *text, status: &incidentStatus {enum: [active, all_clear, closed, cancelled]}, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/merge:
    parameters: [*id, *key]
    post:
      summary: Merge this incident into another
      description: Answers with the survivor. Patients who may be in both are flagged. This can't be undone.
      x-roles: *peer
      requestBody: {content: {application/json: {schema: {required: [into], properties: {into: {type: string, description: An id or a current name.}, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/duties/{duty}:
    parameters: [*id, {name: duty, in: path, required: true, schema: *string}, *key]
    patch:
      summary: Tick a duty
      x-roles: *field
      requestBody: {content: {application/json: {schema: {required: [done], properties: {done: *boolean, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/positions/{position}:
    parameters: [*id, {name: position, in: path, required: true, schema: *string}, *key]
    patch:
      summary: Take a position, or tick its checklist
      x-roles: *field
      requestBody: {content: {application/json: {schema: {properties: {holder: *maybeText, checklist: {type: object, additionalProperties: *boolean}, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/notes:
    parameters: [*id]
    post:
      summary: Add a note
      x-roles: *field
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [text], properties: {text: *text, at: *at}}}}}
      responses: {"201": {description: The note., content: {application/json: {schema: &saying {$ref: "#/components/schemas/Saying"}}}}, default: *problem}
    get:
      summary: List notes
      description: The field and peers see their own.
      x-roles: *field
      parameters: [*after]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {required: [notes], properties: {notes: {type: array, items: *saying}}}}}}, default: *problem}
  /v1/incidents/{id}/messages:
    parameters: [*id]
    post:
      summary: Send a message between the hospital and its units
      x-roles: *field
      parameters: [*key]
      requestBody:
        content:
          application/json:
            schema:
              required: [text]
              properties:
                text: {type: string, maxLength: 500}
                unit: {type: string, description: "From the field, the sender. Otherwise the unit addressed; without it, all are."}
                at: *at
      responses: {"201": {description: The message., content: {application/json: {schema: *saying}}}, default: *problem}
    get:
      summary: List messages
      description: The field sees what it sent, and what the hospital sent to all, to the `unit` that it names, or to its patients' units.
      x-roles: *field
      parameters: [{name: unit, in: query, schema: *string}, *after]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {required: [messages], properties: {messages: {type: array, items: *saying}}}}}}, default: *problem}
  /v1/incidents/{id}/requests:
    parameters: [*id]
    post:
      summary: Ask for transport
      x-roles: *field
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [quantity, type], properties: {<<: *requestParts, quantity: *integer, type: &requestType {enum: [als, bls, air, bus]}, at: *at}}}}}
      responses: {"201": {description: The request., content: {application/json: {schema: &request {$ref: "#/components/schemas/ResourceRequest"}}}}, default: *problem}
    get:
      summary: List resource requests
      x-roles: *any
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {required: [requests], properties: {requests: {type: array, items: *request}}}}}}, default: *problem}
  /v1/incidents/{id}/requests/{request}:
    parameters: [*id, {name: request, in: path, required: true, schema: *string}, *key]
    patch:
      summary: Record what became of a request
      description: It is `filled` once `filled` reaches `quantity`. The field may change only its own.
      x-roles: *field
      requestBody:
        content:
          application/json:
            schema: {properties: {<<: *requestParts, status: &requestStatus {enum: [asked, ordered, filled, cancelled]}, quantity: *integer, filled: *integer, eta: *maybeTime, eta_minutes: *etaMinutes, at: *at}}
      responses: {"200": {description: The request., content: {application/json: {schema: *request}}}, default: *problem}

  /v1/incidents/{id}/report:
    parameters: [*id]
    get:
      summary: The after-action report
      x-roles: *admin
      responses: {"200": {description: The report., content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}}}, default: *problem}
  /v1/incidents/{id}/review:
    parameters: [*id]
    get:
      summary: The after-action checklist
      x-roles: *admin
      responses: &theReview
        "200":
          description: The plan's questions, answered where a person or the log has.
          content:
            application/json:
              schema:
                properties:
                  incident: *string
                  date: *time
                  commander: *maybeText
                  location: *maybeText
                  level: *maybeText
                  patients: *integer
                  due_at: *maybeTime
                  deviations: *maybeText
                  questions: {type: array, items: {properties: {id: *string, text: *string, applies: *boolean, answer: {type: [boolean, "null"]}, source: {enum: [log, person, null]}}}}
        default: *problem
    patch:
      summary: Fill in the checklist
      description: Null gives an answer back to the log.
      x-roles: *admin
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {properties: {commander: *maybeText, deviations: *maybeText, answers: {type: object, additionalProperties: {type: [boolean, "null"]}}, at: *at}}}}}
      responses: *theReview
  /v1/incidents/{id}/forms/{form}:
    parameters: [*id, &form {name: form, in: path, required: true, schema: {enum: [hics254, hics259, ics214, transport-log]}}]
    get:
      summary: A form, filled in
      x-roles: *admin
      parameters: &formOptions
        - {name: format, in: query, schema: {enum: [csv, xlsx, html], default: csv}}
        - {name: position, in: query, schema: *string, description: "For ics214: one position's log, and not the hospital's."}
      responses: &aForm {"200": {description: The file., content: {text/csv: {}, text/html: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}}, default: *problem}
  /v1/forms/{form}:
    parameters: [*form]
    get: {summary: A blank form, x-roles: *staff, parameters: *formOptions, responses: *aForm}
  /v1/incidents/{id}/imports:
    parameters: [*id, *key]
    post:
      summary: Import a paper log
      description: All or nothing, up to 4 MiB and 5,000 patients. Other writes wait meanwhile.
      x-roles: *admin
      parameters:
        - {name: date, in: query, schema: {type: string, format: date}, description: The day on which the log begins.}
        - {name: dry_run, in: query, schema: *boolean}
      requestBody: {content: {application/octet-stream: {}}, description: "CSV, TSV or xlsx."}
      responses:
        "200":
          description: One patient for each row that was not skipped.
          content:
            application/json:
              schema:
                required: [created, matched, skipped, warnings, patients]
                properties: {created: *integer, matched: *integer, skipped: {type: array, items: {properties: {row: *integer, reason: *string}}}, warnings: *warnings, patients: {type: array, items: *patient}}
        default: *problem
  /v1/history/totals:
    get:
      summary: Count the patients of a search
      description: Cancelled records are left out unless `status` asks for them. Days are the hospital's.
      x-roles: *admin
      parameters: [{name: by, in: query, required: true, schema: {enum: [day, incident, unit]}}, *incident, *by_status, *by_triage, *by_unit, *by_tag, *by_q, *by_from, *by_to, *by_changed_after, *drill]
      responses:
        "200":
          description: Newest first; units by size.
          content: {application/json: {schema: {properties: {totals: {type: array, items: {properties: {key: *maybeText, name: *maybeText, patients: *integer, arrived: *integer, by_triage: &tally {type: object, additionalProperties: *integer}}}}}}}}
        default: *problem
  /v1/history/moment:
    get:
      summary: The capacity and polls of a past moment
      x-roles: *admin
      parameters: [{name: at, in: query, required: true, schema: *string}, *drill]
      responses:
        "200":
          description: Capacity as it was shown then, and the polls of the 12 hours before.
          content:
            application/json:
              schema:
                properties:
                  at: *time
                  capacity: {anyOf: [*capacity, {type: "null"}]}
                  polls: {type: array, items: {properties: {id: *string, incident: *string, incident_name: *string, opened_at: *time, state: *string, answer: {type: object}}}}
        default: *problem
  /v1/history/chain:
    get:
      summary: The log's hash chain, to check
      description: Each `hash` is the SHA-256 of the one before, as bytes, followed by `text`.
      x-roles: *admin
      parameters: [*after]
      responses: {"200": {description: "Up to 2,000 links.", content: {application/json: {schema: {properties: {links: {type: array, items: {properties: {seq: *integer, text: *string, hash: *string}}}}}}}}, default: *problem}

  /v1/plan:
    get:
      summary: The county plan
      x-roles: *any
      responses: {"200": {description: "With no plan, `id` is null and the lists are empty.", content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}}, default: *problem}
  /v1/triage:
    get:
      summary: START and JumpSTART as one tree of questions
      x-roles: *any
      responses: {"200": {description: The first question., content: {application/json: {schema: &guide {$ref: "#/components/schemas/Guide"}}}}, default: *problem}
    post:
      summary: START and JumpSTART
      description: Send what was observed so far. An aid, which stores nothing and overrides nobody.
      x-roles: *any
      requestBody:
        content:
          application/json:
            schema:
              properties:
                age: {type: [string, number], description: JumpSTART is chosen for 8 years or younger.}
                method: {enum: [start, jumpstart]}
                walking: *boolean
                breathing: *boolean
                breathing_after_airway: *boolean
                breathing_after_rescue_breaths: *boolean
                respirations: *integer
                pulse: {type: boolean, description: Whether one is felt.}
                capillary_refill_seconds: {type: number}
                follows_commands: *boolean
                responsiveness: {enum: [alert, voice, pain, inappropriate, posturing, unresponsive]}
      responses:
        "200":
          description: A colour and its reason, or the next question.
          content:
            application/json:
              schema:
                required: [method, triage, reason, next]
                properties: {method: {enum: [start, jumpstart, null]}, triage: *maybeColour, reason: *maybeText, next: {type: [object, "null"], properties: {member: *string, question: *string}}}
        default: *problem

  /v1/polls:
    post:
      summary: Ask how many patients the hospital can take
      x-roles: *peer
      parameters: [*drill, *key]
      requestBody:
        content:
          application/json:
            schema: {properties: {incident: *incidentIn, kind: *text, location: *text, estimate: *estimate, drill: *drillIn, at: *at, deadline_seconds: {type: integer, minimum: 1, maximum: 86400, description: "From when the poll is recorded, whatever its `at`. Default: the plan's."}}}
      responses: {"201": {description: The poll., content: {application/json: {schema: &poll {$ref: "#/components/schemas/Poll"}}}}, default: *problem}
    get:
      summary: List polls
      x-roles: *pollers
      parameters: [*incident, {name: state, in: query, schema: &pollState {enum: [waiting, confirmed, timed_out]}}, *drill, *limit, *cursor]
      responses: {"200": {description: Newest first., content: {application/json: {schema: {required: [polls, next], properties: {polls: {type: array, items: *poll}, next: *next}}}}}, default: *problem}
  /v1/polls/{id}:
    parameters: [*id]
    get:
      summary: A poll's answer
      x-roles: *pollers
      parameters: [{name: wait, in: query, schema: {type: integer, minimum: 0, maximum: 3600}, description: Holds the request up to this many seconds while the poll is waiting.}]
      responses: {"200": {description: The poll., content: {application/json: {schema: *poll}}}, default: *problem}

  /v1/region:
    get:
      summary: Every hospital's places, this one first
      description: &forSending Also open to `field` where `field_may_send` is set, for its own transports.
      x-roles: *dispatch
      parameters: [*drill]
      responses:
        "200":
          description: Each peer is asked now. Patients on their way to it, of whom it doesn't know yet, are taken off.
          content:
            application/json:
              schema:
                required: [hospitals, total]
                properties:
                  total: *places
                  hospitals:
                    type: array
                    items: &regionHospital
                      required: [id, name, reachable, capacity]
                      properties: &regionMembers
                        id: *string
                        name: *string
                        own: *boolean
                        radio: {type: boolean, description: It has no daemon.}
                        reachable: *boolean
                        known_from: {enum: [live, last_heard, radio, plan]}
                        heard_at: *maybeTime
                        trouble: *maybeText
                        capacity: *capacity
                        warnings: *warnings
        default: *problem
  /v1/region/hospitals/{id}:
    parameters: [*id]
    patch:
      summary: Enter the numbers that a hospital gave by radio
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody: {content: {application/json: {schema: {required: [red, yellow, green], properties: {red: *number, yellow: *number, green: *number, status: {enum: [open, advisory, divert, closed]}, drill: *drillIn}}}}}
      responses: {"200": {description: They count down from now., content: {application/json: {schema: *regionHospital}}}, default: *problem}
  /v1/region/polls:
    post:
      summary: Poll every hospital
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody: {content: {application/json: {schema: {properties: {incident: *incidentIn, kind: *text, location: *text, estimate: *estimate, drill: *drillIn, at: *at, deadline_seconds: *integer}}}}}
      responses:
        "201": &regionPoll
          description: The availability worksheet.
          content:
            application/json:
              schema:
                required: [id, hospitals, total]
                properties:
                  <<: &pollHeading {id: *string, incident: *string, incident_name: *string, drill: *boolean, opened_at: *time, deadline: *time}
                  total: *places
                  warnings: *warnings
                  hospitals:
                    type: array
                    items:
                      required: [id, reachable, state, answer, source, sent]
                      properties:
                        <<: *regionMembers
                        asked: {type: boolean, description: The poll has reached its daemon.}
                        state: *pollState
                        answer: *places
                        source: {enum: [standing, staff, precommitment, radio, last_heard, plan]}
                        answered_at: *maybeTime
                        late: *boolean
                        sent: *places
        default: *problem
    get:
      summary: List the region's polls
      x-roles: *dispatch
      parameters: [*incident, *drill, *limit]
      responses: {"200": {description: Newest first., content: {application/json: {schema: {properties: {polls: {type: array, items: {properties: *pollHeading}}}}}}}, default: *problem}
  /v1/region/polls/{id}:
    parameters: [*id]
    get:
      summary: Each hospital's answer so far
      x-roles: *dispatch
      responses: {"200": *regionPoll, default: *problem}
  /v1/region/advice:
    post:
      summary: Who should go where. It stores nothing
      description: *forSending
      x-roles: *dispatch
      parameters: [*drill]
      requestBody: {content: {application/json: {schema: {required: [patients], properties: {incident: *string, drill: *drillIn, patients: {type: array, maxItems: 500, items: {properties: {<<: *details, tag: *tagIn, triage: *colourIn, hospital: {type: string, description: Already chosen. The others are placed around it.}}}}}}}}}
      responses:
        "200":
          description: In the patients' order. The level and the ambulances count these patients in.
          content:
            application/json:
              schema:
                required: [assignments]
                properties:
                  plan_level: *maybeText
                  ambulances_needed: *maybeInteger
                  assignments: {type: array, items: {required: [hospital, reason, over_capacity], properties: {hospital: *string, reason: *string, over_capacity: *boolean}}}
        default: *problem
  /v1/region/notifications:
    post:
      summary: Notify any hospital of the region
      description: The body is that of /v1/notifications, with `hospital`. A patient's `patient` may be a transport's id. Also open to `field` where `field_may_send` is set.
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody: {content: {application/json: {schema: {required: [hospital], properties: {<<: *notification, hospital: *string}}, example: {hospital: marian, incident: Highway 101, unit: Medic 31, patients: [{tag: E10004869, triage: red}]}}}}
      responses: &delivering
        "201": &delivery
          description: That hospital has it; or it has no daemon, and `use_radio` is true.
          content: &deliveryContent
            application/json:
              schema:
                required: [id, queued, use_radio, patients]
                properties:
                  <<: &deliveryMembers
                    id: *string
                    hospital: *string
                    state: {enum: [queued, delivered, rejected, dropped, radio]}
                    queued: *boolean
                    sent_at: *time
                    delivered_at: *maybeTime
                    use_radio: {type: boolean, description: "It was rejected, has no daemon to go to, or is 30 seconds late."}
                    radioed: *boolean
                    trouble: *maybeText
                  incident: *string
                  warnings: *warnings
                  patients: &transports
                    type: array
                    items:
                      required: [id, hospital, status, triage]
                      properties:
                        id: *string
                        incident: *string
                        drill: *boolean
                        hospital: *string
                        hospital_name: *string
                        status: {enum: [sent, diverted, cancelled]}
                        diverted_to: *maybeText
                        sent_at: *time
                        tag: *maybeText
                        triage: *colour
                        age: *maybeText
                        complaint: *maybeText
                        unit: *maybeText
                        eta: *maybeTime
                        delivery: {type: [object, "null"], description: Of the latest word about them., properties: *deliveryMembers}
        "202": {description: "Stored, but that hospital doesn't have it. While `queued`, the daemon keeps trying.", content: *deliveryContent}
        default: *problem
  /v1/region/notifications/{id}:
    parameters: [*id]
    get:
      summary: Whether it has been delivered
      description: *forSending
      x-roles: *dispatch
      responses: &aDelivery {"200": {description: The notification., content: *deliveryContent}, default: *problem}
    patch:
      summary: Say that it was passed on by radio
      description: *forSending
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [radioed], properties: {radioed: *boolean, at: *at}}}}}
      responses: *aDelivery
  /v1/region/transports:
    get:
      summary: The region's transport log
      description: *forSending
      x-roles: *dispatch
      parameters: [*incident, *drill, {name: unit, in: query, schema: *string}, {name: format, in: query, schema: {enum: [json, csv, xlsx, html]}}]
      responses: {"200": {description: "Oldest first. With no incident, the last 12 hours.", content: {application/json: {schema: {properties: {transports: *transports}}}, text/csv: {}, text/html: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}}, default: *problem}
  /v1/region/transports/{id}/divert:
    parameters: [*id]
    post:
      summary: Send a patient elsewhere, and tell both hospitals
      description: The id is a transport's, or that of a patient on the way to this hospital. Staff and admin must give `ordered_by`. Also open to `field` where `field_may_send` is set.
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [hospital], properties: {hospital: *string, ordered_by: *text, eta: *time, eta_minutes: *etaMinutes, at: *at}}}}}
      responses: *delivering
  /v1/region/transports/{id}/cancel:
    parameters: [*id]
    post:
      summary: Tell a patient's hospital that they are not coming
      description: *forSending
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {properties: {reason: *text, at: *at}}}}}
      responses: *delivering
  /v1/region/patients:
    get:
      summary: Find a tag, or an incident's patients, at every hospital
      x-roles: *dispatch
      parameters: [{name: tag, in: query, schema: *string}, *incident, *drill]
      responses:
        "200":
          description: What each hospital has.
          content:
            application/json:
              schema:
                required: [matches, unreachable]
                properties:
                  matches: &matches {type: array, items: {properties: {hospital: *string, tag: *maybeText, status: *string, triage: *colour, from_log: {type: boolean, description: Known only from the transport log.}}}}
                  unreachable: *strings
                  sent: {<<: *matches, description: What the transport log has for those that are unreachable.}
                  incomplete: {<<: *strings, description: "Hospitals that may have more: those with no daemon, or with over 1,000 matches."}
        default: *problem
  /v1/region/inquiries:
    post:
      summary: Ask every hospital whether it may have someone, for a family
      x-roles: *staff
      requestBody: &inquiry {content: {application/json: {schema: {properties: {name: *text, description: *text, sex: *string, drill: *drillIn, asked_by: *string}}}}}
      responses: {"200": {description: "`possible_match` is null where a hospital could not be asked.", content: {application/json: {schema: {properties: {hospitals: {type: array, items: {properties: {id: *string, name: *string, reachable: *boolean, possible_match: {type: [boolean, "null"]}, family_phone: *maybeText}}}}}}}}, default: *problem}
  /v1/inquiries:
    post:
      summary: Whether this hospital may have someone. Each question is audited
      x-roles: [peer, staff, admin]
      requestBody: *inquiry
      responses: {"200": {description: "Yes or no, and whom to call.", content: {application/json: {schema: {properties: {possible_match: *boolean, family_phone: *maybeText}}}}}, default: *problem}

  /v1/spool:
    get:
      summary: What came while the database was away, and is not yet recorded
      x-roles: *board
      responses:
        "200":
          description: Oldest first, and unmatched. `counts` is everyone in it, by colour.
          content:
            application/json:
              schema:
                properties:
                  queued:
                    type: array
                    items:
                      properties:
                        kind: {enum: [notification, arrival, capacity]}
                        received_at: *time
                        drill: *boolean
                        unit: *maybeText
                        eta: *maybeTime
                        patients: {type: array, items: {properties: {tag: *maybeText, triage: *colour}}}
                        counts: {type: object, additionalProperties: *integer}
                        capacity: {type: object, additionalProperties: {}}
        default: *problem
  /metrics:
    get:
      summary: Metrics for Prometheus
      x-roles: *board
      responses: {"200": {description: In its text format., content: {text/plain: {}}}, default: *problem}
  /v1/erasures:
    post:
      summary: Erase identity, for good
      description: Give one of `before`, `incident` (an id) and `patient`. It takes up to 100 records; repeat it while `remaining` is not 0.
      x-roles: *admin
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {properties: {before: {type: string, description: A time or a date.}, incident: *string, patient: *string, dry_run: *boolean}}}}}
      responses: {"200": {description: How many records., content: {application/json: {schema: {properties: {erased: *integer, remaining: *integer}}}}}, default: *problem}
  /v1/outbox:
    get:
      summary: What waits for other systems, and what they have rejected
      x-roles: *admin
      responses:
        "200":
          description: By channel, and the first 200 that were set aside.
          content:
            application/json:
              schema:
                properties:
                  channels: {type: array, items: {properties: {name: *string, configured: *boolean, queued: *integer, oldest_at: *maybeTime, trouble: *maybeText, troubled_since: *maybeTime}}}
                  rejected: {type: array, items: &letter {properties: {id: *string, channel: *string, kind: *string, state: *string, created_at: *time, attempts: *integer, trouble: *maybeText, tag: *maybeText}}}
        default: *problem
  /v1/outbox/{id}:
    parameters: [*id]
    patch:
      summary: Send a rejected message again, or give it up
      x-roles: *admin
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [state], properties: {state: {enum: [queued, dropped]}}}}}}
      responses: {"200": {description: The message., content: {application/json: {schema: *letter}}}, default: *problem}

  /v1/events:
    get:
      summary: The event log, as a list or a stream
      description: |
        With `Accept: text/event-stream` this streams every event after `after` or `Last-Event-ID`, which wins:
        `id` is the `seq`, and `event` the type. A `heartbeat` with no id and the data `{seq, now, degraded}` comes
        at once, every 5 seconds, and when the database goes or returns. A stream takes `after` and `drill`.
      x-roles: *board
      parameters:
        - *after
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 1000}}
        - {name: drill, in: query, schema: *boolean, description: "One ledger only. Without it both come, so that `seq` has no gaps."}
        - *incident
        - *texts
        - {name: Last-Event-ID, in: header, schema: *integer}
      responses: {"200": {description: Oldest first., content: {application/json: {schema: *events}, text/event-stream: {schema: *string}}}, default: *problem}

  /v1/login:
    post:
      summary: Trade a token, or a user name and password, for a session cookie
      description: With a token and the header `Intaked-Page`, the cookie serves only requests that name the same page.
      security: []
      parameters: [{name: Intaked-Page, in: header, schema: {enum: [board, wall, field, dispatch]}}]
      requestBody: {content: {application/json: {schema: {properties: {token: *string, user: *string, password: *string}}}}}
      responses: &theSession {"200": {description: Who you are., content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}, default: *problem}
  /v1/logout:
    post: {summary: End this session, x-roles: *any, responses: {"204": {description: Ended.}, default: *problem}}
  /v1/session:
    get: {summary: "Who you are, and the hospital's clock", x-roles: *any, responses: *theSession}
  /v1/tokens:
    post:
      summary: Make a token
      description: The secret is shown once. A repeat under the same key answers with the same `id`, and `token` null.
      x-roles: *admin
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [name, role], properties: {name: *text, role: *role, expires_at: *maybeTime}}}}}
      responses: {"201": {description: The token., content: {application/json: {schema: &token {$ref: "#/components/schemas/Token"}}}}, default: *problem}
    get:
      summary: List tokens that are not revoked
      x-roles: *admin
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {required: [tokens], properties: {tokens: {type: array, items: *token}}}}}}, default: *problem}
  /v1/tokens/{id}:
    parameters: [*id, *key]
    delete: {summary: "Revoke a token, with its sessions and streams", x-roles: *admin, responses: {"204": {description: Revoked.}, default: *problem}}
  /v1/users:
    post:
      summary: Add a user
      x-roles: *admin
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {required: [user, role, password], properties: {user: {type: string, maxLength: 100}, name: *text, role: *role, password: &password {type: string, minLength: 8, maxLength: 256}}}}}}
      responses: {"201": &aUser {description: The user., content: {application/json: {schema: &user {$ref: "#/components/schemas/User"}}}}, default: *problem}
    get:
      summary: List users
      x-roles: *admin
      responses: {"200": {description: By user name., content: {application/json: {schema: {required: [users], properties: {users: {type: array, items: *user}}}}}}, default: *problem}
  /v1/users/{id}:
    parameters: [*id, *key]
    patch:
      summary: Change a user
      description: A new password ends their other sessions.
      x-roles: *admin
      requestBody: {content: {application/json: {schema: {properties: {name: *text, role: *role, password: *password}}}}}
      responses: {"200": *aUser, default: *problem}
    delete: {summary: Remove a user, x-roles: *admin, responses: {"204": {description: Removed.}, default: *problem}}
  /v1/password:
    post:
      summary: Change your own password
      x-roles: *any
      requestBody: {content: {application/json: {schema: {required: [old_password, password], properties: {old_password: *string, password: *password}}}}}
      responses: {"200": *aUser, default: *problem}
  /v1/system:
    get:
      summary: The state of the system
      x-roles: *admin
      responses:
        "200":
          description: "`database` is null while it is away."
          content:
            application/json:
              schema:
                properties:
                  version: *string
                  started_at: *time
                  certificate_expires_at: *time
                  plan: *maybeText
                  streams: *integer
                  seq: *integer
                  database: {type: [object, "null"], properties: {version: *string, schema_version: *integer, bytes: *integer, durable: *boolean, clock: *time, log_protected: {type: boolean, description: The daemon's role can't change the event log.}}}
                  spool: {properties: {usable: *boolean, waiting: *integer, set_aside: *integer}}
                  reload_failed: *boolean
                  now: *time
        default: *problem
  /v1/qr:
    post:
      summary: A QR code, for enrolling a device
      x-roles: *admin
      requestBody: {content: {application/json: {schema: {required: [text], properties: {text: {type: string, maxLength: 500}}}}}}
      responses: {"200": {description: Its rows of 0 and 1., content: {application/json: {schema: {required: [rows], properties: {rows: *strings}}}}}, default: *problem}
  /v1/audit:
    get:
      summary: Who has read or searched identity
      x-roles: *admin
      parameters: [{name: patient, in: query, schema: *string}, *limit, *cursor]
      responses:
        "200":
          description: Newest first.
          content:
            application/json:
              schema:
                required: [audit, next]
                properties:
                  audit: {type: array, items: {properties: {at: *time, actor: *string, role: *role, credential: *string, action: *string, patients: *strings}}}
                  next: *next
        default: *problem

  /healthz:
    get:
      summary: The daemon is running
      security: []
      responses: &ok {"200": {description: It is., content: {application/json: {schema: {properties: {status: {enum: [ok]}}}}}}, default: *problem}
  /readyz:
    get: {summary: The database is there too, security: [], responses: *ok}
  /v1/openapi.json:
    get:
      summary: This document
      security: []
      responses: {"200": {description: OpenAPI 3.1., content: {application/json: {schema: {type: object}}}}, default: *problem}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    cookie: {type: apiKey, in: cookie, name: __Host-intaked-example, description: Set by /v1/login. The name ends in the hospital's id.}
  parameters:
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      schema: *string
      description: The same credential, key and request get the first answer again for 8 days, and change nothing. A region's poll or notification is answered as it now stands.
  responses:
    Problem: {description: "An error, by RFC 9457.", content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}}
    Patient: {description: The patient., content: {application/json: {schema: *patient}}}
    Incident: {description: The incident., content: {application/json: {schema: {$ref: "#/components/schemas/Incident"}}}}
  schemas:
    Remark: {required: [pointer, detail], properties: {pointer: {type: string, description: A JSON pointer to the member.}, detail: *string, row: {type: integer, description: In an import.}, column: *maybeText}}
    Problem:
      required: [type, title, status, code, detail, errors]
      properties:
        type: *string
        title: *string
        status: *integer
        code:
          enum: [internal, unreadable, unauthenticated, forbidden, cross_origin, not_found, method_not_allowed, wrong_state, name_taken, tag_taken, nothing_to_undo, too_large, invalid, no_patients, too_many_patients, divert_needs_authority, idempotency_key_reused, busy, too_many_guesses, database_away, spool_full, outcome_unknown, too_slow, stopping]
        detail: {type: string, description: What to do.}
        errors: *warnings
    Places: {required: [red, yellow, green], properties: {red: *integer, yellow: *integer, green: *integer}}
    Estimate: {type: [object, "null"], properties: {red: *maybeInteger, yellow: *maybeInteger, green: *maybeInteger, total: *maybeInteger}}
    Ledger:
      required: [available, offered, committed, over, inbound]
      properties:
        available: {type: integer, description: "Offered less committed, and 0 while closed."}
        offered: {type: integer, description: "The last report, or the preset if there was none in 12 hours."}
        committed: {type: integer, description: Patients who took this colour since that report.}
        over: {type: integer, description: Committed beyond what was offered.}
        inbound: {type: integer, description: "Everyone on the way, whenever announced."}
    Capacity:
      required: [hospital, drill, status, red, yellow, green, source, reported_at, stale, degraded, services, beds, note, seq]
      properties:
        hospital: &hospital {properties: {id: *string, name: *string, time_zone: *string, trauma_center: *boolean, capabilities: {type: array, items: *need}}}
        drill: *boolean
        status: *hospitalStatus
        red: &ledger {$ref: "#/components/schemas/Ledger"}
        yellow: *ledger
        green: *ledger
        source: {enum: [staff, preset]}
        reported_at: {<<: *maybeTime, description: Of the colour reported longest ago.}
        stale: *boolean
        degraded: {type: boolean, description: "The database is away, and these numbers are not live."}
        services: *services
        beds: *beds
        note: *maybeText
        seq: *integer
    Patient:
      description: |
        The field sees only `id`, `tag` and `status` of a patient who is not its own, and after the handover only what
        it knew then. A peer's search by tag or incident shows the present `tag`, `status` and `triage` of those
        who are not its own, or whom it has handed over.
      required: [tag, status]
      properties:
        <<: [*transport, *details]
        id: *string
        incident: *string
        drill: *boolean
        status: {enum: [inbound, arrived, departed, diverted, cancelled, merged]}
        merged_into: *maybeText
        tag: *maybeText
        earlier_tags: *strings
        tag_generated: *boolean
        imported: {type: boolean, description: "Known only from a paper log, and so taking no place."}
        placeholder: {type: boolean, description: Known only from a unit's counts.}
        triage: *colour
        field_triage: *maybeColour
        hospital_triage: *maybeColour
        retriage_due_at: {<<: *maybeTime, description: "15 minutes after the last colour or the arrival, while the patient waits."}
        retriage_due: *boolean
        eta: *maybeTime
        overdue: {type: boolean, description: "15 minutes past the ETA, or with none an hour past the last notification."}
        announced: {type: boolean, description: "A notification is dated at or before the arrival, if there is one."}
        notified_at: *maybeTime
        acknowledged_at: *maybeTime
        arrived_at: *maybeTime
        handed_over_at: *maybeTime
        departed_at: *maybeTime
        location: *maybeText
        outcome: {enum: [admitted, discharged, transferred, died, left, null]}
        to: {<<: *maybeText, description: Where they were diverted or departed to.}
        ordered_by: *maybeText
        reason: {<<: *maybeText, description: Why they were cancelled.}
        possible_duplicates: *strings
        age_years: {type: [number, "null"]}
        age_group: {enum: [adult, pediatric, null]}
        unread: {type: object, description: "Identity: whatever was sent and could not be used."}
        warnings: *warnings
    Incident:
      required: [id, name, drill, status, counts, plan_level, ambulances_needed, duties, positions]
      properties:
        <<: *facts
        id: *string
        name: *string
        drill: *boolean
        status: *incidentStatus
        built_in: {type: boolean, description: Undeclared or Routine.}
        current: {type: boolean, description: It has had an event in the last 24 hours.}
        declared_at: *time
        all_clear_at: *maybeTime
        ended_at: *maybeTime
        last_event_at: *time
        counts:
          description: Merged records count nowhere, and cancelled ones only in `by_status`.
          properties:
            by_triage: {type: object, additionalProperties: *integer}
            by_status: {type: object, additionalProperties: *integer}
            patients: *integer
            tagged: *integer
            units: *integer
            elsewhere: {description: Sent from here to other hospitals., properties: {patients: *integer, red: *integer, hospitals: *integer}}
        plan_level: *maybeText
        ambulances_needed: *maybeInteger
        duties: {type: array, description: "Those now due, and those done.", items: {properties: {<<: *tick, due_at: *maybeTime}}}
        positions:
          type: array
          description: Those that someone holds or has worked on.
          items: {properties: {id: *string, title: *string, holder: *maybeText, since: *maybeTime, assigned_by: *maybeText, checklist: {type: array, items: {properties: *tick}}}}
        warnings: *warnings
    Saying:
      description: A note or a message. Its event is in the log; its words are kept beside it, since they may name a patient.
      required: [seq, at, actor, text]
      properties: {seq: *integer, at: *time, actor: *string, role: *role, drill: *boolean, text: *maybeText, from: {enum: [hospital, unit]}, unit: *maybeText, warnings: *warnings}
    ResourceRequest:
      required: [id, incident, status, quantity, filled, type]
      properties:
        <<: *requestParts
        id: *string
        incident: *string
        drill: *boolean
        status: *requestStatus
        quantity: *integer
        filled: *integer
        type: *requestType
        eta: *maybeTime
        asked_by: *string
        asked_at: *time
        filled_at: *maybeTime
        warnings: *warnings
    Plan:
      properties:
        id: *maybeText
        title: *maybeText
        level_word: *string
        declared_levels: *boolean
        poll_deadline_seconds: *integer
        precommitment: {description: This hospital's., anyOf: [*places, {type: "null"}]}
        ambulances: {properties: {base: *integer, per_level: *integer, red_per_ambulance: *maybeInteger}}
        levels:
          type: array
          items:
            properties:
              name: *string
              from: &threshold {properties: {patients: *maybeInteger, units: *maybeInteger, hospitals: *maybeInteger, tags: *boolean}}
              ambulances: *maybeInteger
        roster: {type: array, items: {properties: {id: *string, name: *string, trauma_center: *boolean, preset: *places, capabilities: *strings}}}
        destinations:
          type: array
          items:
            properties:
              from_level: *maybeText
              red: &steps {type: array, description: "For trauma steps 1 to 4, and for none.", items: {enum: [trauma, prefer, consider, other, any]}}
              yellow: *steps
              green: *steps
              trauma_priority: *strings
        duties:
          type: array
          items: {properties: {id: *string, text: *string, from_level: *maybeText, from: *threshold, after: {enum: [declaration, end]}, within_minutes: *maybeInteger, within_business_days: *maybeInteger}}
        positions: {type: array, items: {properties: {id: *string, title: *string, checklist: {type: array, items: {properties: {id: *string, text: *string}}}}}}
    Poll:
      required: [id, incident, state, answer, source, opened_at, deadline, answered_at, late, capacity]
      properties:
        id: *string
        incident: *string
        incident_name: *string
        drill: *boolean
        state: *pollState
        answer: {<<: *places, description: "What is available while waiting, and then fixed. 0 while the hospital is closed."}
        source: {enum: [standing, staff, precommitment]}
        opened_at: *time
        deadline: *time
        answered_at: *maybeTime
        late: *boolean
        capacity: *capacity
        warnings: *warnings
    Event:
      required: [seq, type, at, recorded_at, actor, drill, incident, patient, data]
      properties:
        seq: *integer
        type: &eventType
          enum: [capacity.reported, poll.opened, poll.confirmed, poll.timed_out,
                 patient.notified, patient.arrived, patient.rescanned, patient.retriaged, patient.retagged, patient.updated,
                 patient.moved, patient.acknowledged, patient.unacknowledged, patient.handed_over, patient.handover_undone,
                 patient.diverted, patient.cancelled, patient.departed, patient.merged, patient.absorbed, patient.kept_apart, patient.undone,
                 incident.declared, incident.updated, incident.all_clear, incident.closed, incident.cancelled, incident.reopened,
                 incident.merged, incident.absorbed, incident.noted, message.sent, incident.imported, review.updated,
                 duty.done, duty.reopened, position.taken, position.vacated, position.checked, position.unchecked,
                 request.asked, request.ordered, request.filled, request.cancelled, request.updated,
                 region.polled, region.radio_reported, outbox.rejected, outbox.resent, outbox.dropped,
                 transport.sent, transport.updated, transport.delivered, transport.diverted, transport.cancelled, transport.radioed,
                 identity.erased, token.created, token.revoked, user.created, user.updated, user.removed, session.started, session.ended]
        at: *time
        recorded_at: *time
        summary: {type: string, description: In a sentence for people. Its wording may change.}
        actor: *string
        role: {type: [string, "null"]}
        drill: *boolean
        incident: *maybeText
        patient: *maybeText
        data:
          type: object
          description: |
            Never identity, or free text about a patient. A patient's event has their `tag`, `triage`, `status` and `unit`
            afterwards, and under `reported` what the request said.
    Events:
      required: [events]
      properties:
        events: {type: array, items: {$ref: "#/components/schemas/Event"}}
        seq: {type: integer, description: The head of the log.}
        texts: {type: object, description: "By `seq`: the free text and identity that came with each event."}
    Session:
      required: [id, name, role, hospital, now, version]
      properties: {id: *string, name: *string, role: *role, with_password: *boolean, may_send: {type: boolean, description: There are other hospitals that this credential may send to.}, hospital: *hospital, now: *time, version: *string}
    Report:
      description: The manual's page on the review defines each measure. One with no data is null.
      properties:
        <<: &unitFigures
          patients: *integer
          arrived: *integer
          diverted: *integer
          never_arrived: *integer
          notice_minutes: &spread {type: [object, "null"], properties: {median: {type: number}, p90: {type: number}, of: *integer}}
          offload_minutes: *spread
        incident: {$ref: "#/components/schemas/Incident"}
        from: *time
        to: *time
        unannounced: *integer
        by_triage: *tally
        outcomes: *tally
        first_arrival_at: *maybeTime
        last_arrival_at: *maybeTime
        peak_15_min: *maybeInteger
        peak_60_min: *maybeInteger
        eta_error_minutes: *spread
        over_triage: &share {type: [object, "null"], properties: {count: *integer, of: *integer}}
        under_triage: *share
        critical_mortality: *share
        minutes_over_capacity: {type: [object, "null"], additionalProperties: {type: number}}
        polls: {type: array, items: {properties: {id: *string, opened_at: *time, state: *pollState, source: *string, late: *boolean, answer: {anyOf: [*places, {type: "null"}]}, seconds_to_answer: {type: [number, "null"]}}}}
        by_unit: {type: array, items: {properties: {<<: *unitFigures, unit: *string}}}
        arrivals_over_time: {properties: {step_minutes: *integer, steps: {type: array, items: {properties: {at: *time}, additionalProperties: *integer}}}}
        places_over_time: {type: array, items: {properties: {at: *time}, additionalProperties: {properties: {offered: *integer, committed: *integer}}}}
        still_expected: {type: array, description: "Announced, but never came: the first 1,000.", items: *patient}
        timeline: {type: array, description: "The first 1,000 events that are not about one patient.", items: {properties: {seq: *integer, at: *time, actor: *string, text: *string}}}
        log: {properties: {seq: *integer, hash: *string}}
    Guide:
      description: A question with its answers, or a colour with its reason.
      properties: {question: *string, answers: {type: array, items: {properties: {label: *string, next: *guide}}}, triage: *colour, reason: *string}
    User: {required: [id, user, name, role], properties: {id: *string, user: *string, name: *string, role: *role, created_at: *time}}
    Token:
      required: [id, name, role]
      properties: {id: *string, name: *string, role: *role, created_at: *time, expires_at: *maybeTime, token: *maybeText, warnings: *warnings}
