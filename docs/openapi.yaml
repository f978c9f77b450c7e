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
servers:
  - url: https://{host}:{port}
    description: Each hospital runs its own daemon.
    variables: {host: {default: localhost}, port: {default: "8443"}}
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
  - &anything {type: object, additionalProperties: true}
  - &role {$ref: "#/components/schemas/Role"}
  - &colour {$ref: "#/components/schemas/Colour"}
  - &patientStatus {$ref: "#/components/schemas/PatientStatus"}
  - &tally {$ref: "#/components/schemas/Tally"}
  - &alerts {type: array, items: {$ref: "#/components/schemas/Alert"}}
  - &maybeColour {type: [string, "null"], enum: [red, yellow, green, gray, black, null]}
  - &colourIn
    type: [string, integer]
    description: A colour in any letter case, or a synonym such as immediate, Y, P3 or NEMSIS's 2708001.
  - &tagIn
    type: [string, integer]
    description: Up to 64 characters once spaces, hyphens, a leading hash and a scanner's wrapping are removed.
  - &mode {type: [string, "null"], enum: [ground, air, bus, police, private, foot, null], description: "For someone who has arrived, `foot`, `private` and `police` say that they came on their own."}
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
  - &fullPatient {$ref: "#/components/schemas/FullPatient"}
  - &warnings {type: array, items: {$ref: "#/components/schemas/Warning"}}
  - &id {name: id, in: path, required: true, schema: *string}
  - &key {$ref: "#/components/parameters/IdempotencyKey"}
  - &drill {name: drill, in: query, schema: *boolean, description: Chooses the drill ledger.}
  - &incident {name: incident, in: query, schema: *string, description: An id or a name. A past name finds every incident that had it.}
  - &limit {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
  - &cursor {name: cursor, in: query, schema: *string, description: The `next` of the page before.}
  - &after {name: after, in: query, schema: {type: integer, default: 0}, description: Only what came after this `seq`.}
  - &texts {name: texts, in: query, schema: *boolean, description: Adds `texts`. For staff and admin; audited.}
  - &problem {$ref: "#/components/responses/Problem"}
  - &queued {description: "The database is away. It is on disk, and will be recorded once. The same key gets the full answer afterwards.", content: {application/json: {schema: {$ref: "#/components/schemas/Queued"}}}}
  - &aPatient {"200": {$ref: "#/components/responses/Patient"}, default: *problem}
  - &aFullPatient {"200": {description: The patient., content: {application/json: {schema: *fullPatient}}}, default: *problem}
  - &anIncident {"200": {$ref: "#/components/responses/Incident"}, default: *problem}
  - &aTrip {"200": {description: The trip., content: {application/json: {schema: &trip {$ref: "#/components/schemas/Trip"}}}}, default: *problem}
  - &onlyAt {content: {application/json: {schema: {type: object, properties: {at: *at}}}}}
  - &details
    age: {type: [string, number, "null"], description: "`34`, `6 mo`, `2 hours`, `40s`, `20-30`, `45M`, `adult`, `peds` and the like. It comes back as typed, and always as text."}
    sex: {type: [string, "null"], description: "`f`, `m` or `x`; words such as female do too."}
    complaint: *maybeText
    mechanism: *maybeText
    trauma_step: {type: [integer, "null"], minimum: 1, maximum: 4}
    gcs: {type: [integer, "null"], minimum: 3, maximum: 15}
    needs:
      type: [array, "null"]
      items: &need {type: string, enum: [neuro, shock, penetrating, burn, pediatric, obstetric, respiratory, vascular, decon, access]}
    alerts:
      type: [array, string, "null"]
      items: *string
      description: Any of `trauma`, `stemi`, `stroke` and `sepsis`; words such as `Code Stroke` and `CVA` do too. A notification or an arrival only adds to them. A PATCH replaces them.
    onset_at: {<<: *maybeTime, description: "When the symptoms began, or the patient was last known well."}
    vitals:
      type: [object, "null"]
      properties: {pulse: *maybeInteger, respirations: *maybeInteger, systolic: *maybeInteger, diastolic: *maybeInteger, spo2: *maybeInteger}
    tourniquet_at: *maybeTime
    contaminated: {type: [boolean, "null"]}
    treatment: *maybeText
    allergies: *maybeText
    family: {type: [string, "null"], description: A label that relatives share.}
  - &identity
    name: &identityText {type: [string, "null"], description: "Identity: only staff and admin get it back."}
    birth_date: {<<: *identityText, description: "Identity. Shown as 1985-11-25. It may also be sent as 11/25/1985, 11-25-85 or Nov 25, 1985."}
    address: *identityText
    phone: *identityText
    mrn: *identityText
    description: *identityText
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
      operationId: getCapacity
      summary: The places left
      description: Answered from memory. While the database is away these are the last known numbers, with `degraded`.
      x-roles: *any
      parameters: [*drill, {name: format, in: query, schema: {type: string, enum: [json, have1, fhir]}, description: "EDXL-HAVE 1.0, or a FHIR R4 Bundle. Without it, `Accept: application/fhir+json` chooses FHIR."}]
      responses: {"200": {description: The capacity., content: {application/json: {schema: *capacity}, application/xml: {}, application/fhir+json: {}}}, default: *problem}
    patch:
      operationId: reportCapacity
      summary: Report capacity
      description: A merge patch. A number says how many more you can take, beyond those you already know of.
      x-roles: *staff
      parameters: [*drill, *key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                red: *number
                yellow: *number
                green: *number
                as_of_seq: {type: integer, description: The `seq` that you were looking at. Patients recorded since count against the new numbers.}
                status: &hospitalStatus {type: string, enum: [open, advisory, divert, closed]}
                reason: {type: [string, "null"], maxLength: 200, description: Why the hospital has this status. A new status drops it.}
                until: {<<: *maybeTime, description: "When an advisory or a diversion ends by itself. `closed` only keeps it as a reminder. A new status drops it."}
                services:
                  type: [object, "null"]
                  description: By `ct` or any need. Null removes one.
                  additionalProperties: {type: [string, "null"], enum: [up, limited, down, null]}
                beds:
                  type: [object, "null"]
                  description: Free and staffed. Null removes one.
                  propertyNames: &bed {enum: [emergency, adult_icu, pediatric_icu, neonatal_icu, medical_surgical, pediatric, burn, adult_psychiatric, pediatric_psychiatric, negative_pressure, operating_room]}
                  additionalProperties: {type: [integer, "null"], minimum: 0, maximum: 9999}
                note: *maybeText
                drill: *drillIn
      responses: {"202": *queued, "200": {description: The capacity., content: {application/json: {schema: *capacity}}}, default: *problem}

  /v1/locations:
    get:
      operationId: listLocations
      summary: The department's rooms
      x-roles: *any
      responses: &theLocations {"200": {description: In the order given., content: {application/json: {schema: {$ref: "#/components/schemas/Locations"}}}}, default: *problem}
    put:
      operationId: setLocations
      summary: Replace the list of rooms
      description: A patient's `location` that differs from a name only in letter case or spacing is stored as listed. Any other text is still a location.
      x-roles: *admin
      parameters: [*key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [locations]
              properties:
                locations: {type: array, maxItems: 500, items: {type: object, required: [name], properties: {name: {type: string, maxLength: 60}, area: {type: [string, "null"], maxLength: 60}, holds: {type: [integer, "null"], minimum: 1, maximum: 999, default: 1, description: Null for no limit.}}}}
      responses: *theLocations

  /v1/notifications:
    post:
      operationId: createNotification
      summary: Announce who is coming
      description: Each entry is matched against existing records, so repeating a tag or a unit's counts adds nobody. At most 500 patients.
      x-roles: *field
      parameters: [*drill, *key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties: &notification
                <<: *transport
                incident: *incidentIn
                drill: *drillIn
                at: *at
                eta: *time
                eta_minutes: *etaMinutes
                additional: *additional
                trip: {type: string, description: "The trip that this is about, also a closed one. Without it the daemon chooses by `unit` and `at`. The region's route ignores it."}
                pediatric: {type: object, description: "How many of `counts` are children, by color.", additionalProperties: *number}
                patients: {type: array, items: {type: object, properties: {<<: [*naming, *details, *identity], triage: *colourIn}}}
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
                type: object
                required: [incident, incident_name, patients, warnings, capacity]
                properties: {incident: *string, incident_name: *string, trip: *maybeText, added: {<<: *strings, description: The records that this call made.}, recounted: {type: array, description: The placeholders that its counts made more urgent., items: {type: object, required: [patient, from], properties: {patient: *string, from: *colour}}}, patients: {type: array, items: *patient}, warnings: *warnings, capacity: *capacity}
        default: *problem

  /v1/arrivals:
    post:
      operationId: recordArrival
      summary: Record an arrival
      description: With no match this records an unannounced patient. One with no tag gets a generated one.
      x-roles: *staff
      parameters: [*drill, *key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                <<: [*naming, *transport, *details, *identity]
                incident: *incidentIn
                drill: *drillIn
                at: *at
                triage: *colourIn
                field_triage: *colourIn
                location: *text
                do_not_disclose: *boolean
                trip: {type: string, description: "They came on this trip, also a closed one. They take its likeliest record that has not arrived, if that can be told."}
      responses:
        "202": *queued
        "201": &arrival
          description: The patient has arrived.
          content: {application/json: {schema: {type: object, required: [patient, warnings, capacity], properties: {patient: *fullPatient, warnings: *warnings, capacity: *capacity}}}}
        "200": {<<: *arrival, description: "A second scan. The earliest time is kept, and someone who was admitted, transferred or died stays departed."}
        default: *problem

  /v1/patients:
    get:
      operationId: searchPatients
      summary: Search patients
      description: The most recently recorded first. Merged records are left out unless `status` asks for them.
      x-roles: *any
      parameters:
        - *incident
        - &by_status {name: status, in: query, schema: *string, description: "One, or several with commas."}
        - &by_triage {name: triage, in: query, schema: *string, description: "One, or several with commas."}
        - &by_alerts {name: alerts, in: query, schema: *string, description: "Those with this alert, or with any of several with commas."}
        - &by_unit {name: unit, in: query, schema: *string}
        - &by_tag {name: tag, in: query, schema: *string, description: "Whole or its last four, present or earlier, over all history."}
        - &by_whole_tag {name: whole_tag, in: query, schema: *string, description: "In place of `tag`: only this very tag, and not those that end in it."}
        - &by_q {name: q, in: query, schema: *string, description: "Words of the complaint, and for staff of the name or MRN. Case, accents and punctuation don't matter."}
        - &by_from {name: from, in: query, schema: *string, description: "A time or a date, compared with the first notification or arrival."}
        - &by_to {name: to, in: query, schema: *string, description: "Before this time, or up to the end of this date."}
        - &by_changed_after {name: changed_after, in: query, schema: *integer, description: "Those with an event after this `seq`, and those flagged with them."}
        - {name: format, in: query, schema: {type: string, enum: [json, csv, xlsx]}, description: "For admin: csv and xlsx stream every patient found. A file that can't be finished is broken off."}
        - *drill
        - *limit
        - *cursor
      responses:
        "200":
          description: One page, as it was at `seq`.
          content: {application/json: {schema: {type: object, required: [patients, next, seq], properties: {patients: {type: array, items: {$ref: "#/components/schemas/FoundPatient"}}, next: *next, seq: *integer}}}, text/csv: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}
        default: *problem
  /v1/patients/{id}:
    parameters: [*id]
    get:
      operationId: getPatient
      summary: One patient
      x-roles: *any
      parameters: [{name: format, in: query, schema: {type: string, enum: [json, fhir]}, description: "Without it, `Accept: application/fhir+json` chooses FHIR."}]
      responses: {"200": {description: The patient., content: {application/json: {schema: *patient}, application/fhir+json: {}}}, default: *problem}
    patch:
      operationId: updatePatient
      summary: Change a patient
      description: Null removes a detail. A merged record's id changes its survivor. 409 `tag_taken` if another record has the tag.
      x-roles: *staff
      parameters: [*key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                <<: [*transport, *details, *identity]
                triage: {<<: *colourIn, description: "The field's colour before the arrival, and the hospital's from then on."}
                field_triage: {type: [string, "null"]}
                tag: *tagIn
                wrong_tag: {<<: *tagIn, description: "A present or earlier tag that was never theirs, and no longer finds them. Without `tag`, their latest other tag takes its place."}
                incident: *incidentIn
                location: *maybeText
                eta: *maybeTime
                eta_minutes: *etaMinutes
                do_not_disclose: {type: boolean, description: "No family's inquiry finds them, here or from another hospital."}
                acknowledged: {type: boolean, description: The ED has seen the notification. False takes that back.}
                trip: {type: [string, "null"], description: "They came on this trip. Someone who has arrived is merged with its likeliest record that has not, if that can be told; one undo of the merge takes back both. Null takes them off their trip."}
                not_aboard: {type: boolean, enum: [false], description: "Dismisses someone who was not aboard, as a cancellation does."}
                handed_over: {type: boolean, description: The crew is free. False takes that back.}
                at: *at
      responses: {<<: *aFullPatient, "202": *queued}
  /v1/patients/{id}/events:
    parameters: [*id]
    get:
      operationId: listPatientEvents
      summary: A patient's story
      description: With that of every record merged into it. For the field it ends at the handover.
      x-roles: *any
      parameters: [*texts]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: &events {$ref: "#/components/schemas/Events"}}}}, default: *problem}
  /v1/patients/{id}/divert:
    parameters: [*id, *key]
    post:
      operationId: divertPatient
      summary: An inbound patient goes elsewhere
      description: A hospital may not turn a patient away, so staff and admin must give `ordered_by`.
      x-roles: *field
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [to], properties: {to: *text, ordered_by: *text, at: *at}}}}}
      responses: {<<: *aPatient, "202": *queued}
  /v1/patients/{id}/cancel:
    parameters: [*id, *key]
    post:
      operationId: cancelPatient
      summary: An inbound patient, or one who was not aboard, is not coming
      x-roles: *field
      requestBody: {content: {application/json: {schema: {type: object, properties: {reason: *text, at: *at}}}}}
      responses: {<<: *aPatient, "202": *queued}
  /v1/patients/{id}/depart:
    parameters: [*id, *key]
    post:
      operationId: departPatient
      summary: An arrived patient leaves the department
      description: This frees no place. Staff say when there is room again.
      x-roles: *staff
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [outcome]
              properties:
                outcome: {type: string, enum: [admitted, discharged, transferred, died, left]}
                to: *text
                notify_hospital: {type: string, description: "For a transfer: the id of a hospital of the region, which is told, without identity. The transport log then follows them. An undo calls it off."}
                unit: {type: string, description: "With `notify_hospital`, the ambulance that takes them."}
                eta: *time
                eta_minutes: *etaMinutes
                at: *at
      responses: {<<: *aFullPatient, "202": *queued}
  /v1/patients/{id}/merge:
    parameters: [*id, *key]
    post:
      operationId: mergePatient
      summary: Merge this record into another
      description: Answers with the survivor, which has both stories, both tags, the furthest status and the earliest times.
      x-roles: *staff
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [into], properties: {into: *string, at: *at}}}}}
      responses: *aFullPatient
  /v1/patients/{id}/keep-apart:
    parameters: [*id, *key]
    post:
      operationId: keepPatientsApart
      summary: Two flagged records are two people
      x-roles: *staff
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [from], properties: {from: *string, apart: {type: boolean, default: true, description: False takes it back.}, at: *at}}}}}
      responses: *aFullPatient
  /v1/patients/{id}/undo:
    parameters: [*id, *key]
    post:
      operationId: undoPatientStep
      summary: Take back the last step
      description: A merge is undone by either id. An undone walk-in is cancelled.
      x-roles: *staff
      requestBody:
        content:
          application/json:
            schema: {type: object, properties: {of: {type: string, enum: [arrival, diversion, cancellation, departure, merge, join], description: 409 unless the last step is of this kind.}, at: *at}}
      responses: *aFullPatient

  /v1/trips:
    get:
      operationId: listTrips
      summary: The ambulances' trips
      description: The newest first. With no `incident`, those of the last 12 hours and all that have someone on the way or not aboard. The field gets only those with its own patients.
      x-roles: *any
      parameters: [*incident, {name: state, in: query, schema: *string, description: "One, or several with commas."}, *drill, {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 1000}}, *cursor]
      responses: {"200": {description: One page., content: {application/json: {schema: {type: object, required: [trips, next, seq], properties: {trips: {type: array, items: *trip}, next: *next, seq: *integer}}}}}, default: *problem}
  /v1/trips/{id}:
    parameters: [*id]
    get:
      operationId: getTrip
      summary: One trip
      description: The id of a trip that was joined to another gives that one.
      x-roles: *any
      responses: *aTrip
    patch:
      operationId: updateTrip
      summary: Change a trip and all on it
      x-roles: *staff
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {unit: *text, eta: *time, eta_minutes: *etaMinutes, acknowledged: *boolean, at: *at}}}}}
      responses: {<<: *aTrip, "202": *queued}
  /v1/trips/{id}/empty:
    parameters: [*id, *key]
    post:
      operationId: emptyTrip
      summary: Nobody else is aboard
      description: Those still on the way are cancelled, and are `not_aboard` unless they are bare green placeholders. Those reported after `at` move to a new trip.
      x-roles: *staff
      requestBody: *onlyAt
      responses: {<<: *aTrip, "202": *queued}
  /v1/trips/{id}/cancel:
    parameters: [*id, *key]
    post:
      operationId: cancelTrip
      summary: An inbound trip is not coming
      x-roles: *staff
      requestBody: *onlyAt
      responses: {<<: *aTrip, "202": *queued}
  /v1/trips/{id}/join:
    parameters: [*id, *key]
    post:
      operationId: joinTrip
      summary: This trip is the same ambulance as another
      description: Those whom both counted are merged. Answers with the trip that stays.
      x-roles: *staff
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [into], properties: {into: *string, at: *at}}}}}
      responses: *aTrip
  /v1/trips/{id}/keep-apart:
    parameters: [*id, *key]
    post:
      operationId: keepTripApart
      summary: These are other people
      description: With `from`, the two trips are two ambulances, and their patients are kept apart. Without, all of this trip's patients are kept apart from those whom they are flagged with.
      x-roles: *staff
      requestBody: {content: {application/json: {schema: {type: object, properties: {from: *string, apart: {type: boolean, default: true, description: False takes it back.}, at: *at}}}}}
      responses: *aTrip
  /v1/trips/{id}/undo:
    parameters: [*id, *key]
    post:
      operationId: undoTripStep
      summary: Take back an emptying, a cancellation or a join
      description: A join is undone by the id of the trip that was joined to the other. Patients whom staff have answered for since stay as they are.
      x-roles: *staff
      requestBody: *onlyAt
      responses: *aTrip
  /v1/units:
    get:
      operationId: listUnits
      summary: The units that have come in the last 90 days
      x-roles: *board
      responses: {"200": {description: "At most 100, the latest first.", content: {application/json: {schema: {type: object, required: [units], properties: {units: *strings}}}}}, default: *problem}

  /v1/incidents:
    post:
      operationId: declareIncident
      summary: Declare an incident
      x-roles: *field
      parameters: [*drill, *key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [name], properties: {<<: *facts, name: *text, drill: *drillIn, at: *at}}}}}
      responses:
        "201": {$ref: "#/components/responses/Incident"}
        "200": {$ref: "#/components/responses/Incident", description: "The current, open incident of that name. A new `estimate` or `level` revises it, `hazards` are added, and all else only fills blanks."}
        default: *problem
    get:
      operationId: listIncidents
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
          content: {application/json: {schema: {type: object, required: [incidents, next], properties: {incidents: {type: array, items: {$ref: "#/components/schemas/Incident"}}, next: *next}}}}
        default: *problem
  /v1/incidents/{id}:
    parameters: [*id]
    get: {operationId: getIncident, summary: One incident, description: The id of one that was merged away finds the survivor., x-roles: *any, responses: *anIncident}
    patch:
      operationId: updateIncident
      summary: Change, end or reopen an incident
      description: A merge patch, also within `estimate`.
      x-roles: *peer
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {<<: *facts, name: *text, status: &incidentStatus {type: string, enum: [active, all_clear, closed, cancelled]}, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/merge:
    parameters: [*id, *key]
    post:
      operationId: mergeIncident
      summary: Merge this incident into another
      description: Answers with the survivor. Patients who may be in both are flagged. This can't be undone.
      x-roles: *peer
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [into], properties: {into: {type: string, description: An id or a current name.}, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/duties/{duty}:
    parameters: [*id, {name: duty, in: path, required: true, schema: *string}, *key]
    patch:
      operationId: updateDuty
      summary: Tick a duty
      x-roles: *field
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [done], properties: {done: *boolean, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/positions/{position}:
    parameters: [*id, {name: position, in: path, required: true, schema: *string}, *key]
    patch:
      operationId: updatePosition
      summary: Take a position, or tick its checklist
      x-roles: *field
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {holder: *maybeText, checklist: {type: object, additionalProperties: *boolean}, at: *at}}}}}
      responses: *anIncident
  /v1/incidents/{id}/notes:
    parameters: [*id]
    post:
      operationId: addNote
      summary: Add a note
      x-roles: *field
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [text], properties: {text: *text, at: *at}}}}}
      responses: {"201": {description: The note., content: {application/json: {schema: &saying {$ref: "#/components/schemas/Saying"}}}}, default: *problem}
    get:
      operationId: listNotes
      summary: List notes
      description: The field and peers see their own.
      x-roles: *field
      parameters: [*after]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {type: object, required: [notes], properties: {notes: {type: array, items: *saying}}}}}}, default: *problem}
  /v1/incidents/{id}/messages:
    parameters: [*id]
    post:
      operationId: sendMessage
      summary: Send a message between the hospital and its units
      description: One from or to a unit also goes to the hospital of that unit's trip, and one to all of a declared incident to every hospital of the region.
      x-roles: *field
      parameters: [*key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string, maxLength: 500}
                unit: {type: string, description: "From the field, the sender. Otherwise the unit addressed; without it, all are."}
                relayed:
                  description: Only from a peer, which passes on a message that was written elsewhere.
                  type: object
                  required: [origin, hospital, hospital_name, from]
                  properties: {origin: {type: string, description: The same in every copy.}, hospital: *string, hospital_name: *string, from: {type: string, enum: [hospital, unit]}, told: {type: array, items: *string, description: The hospitals that need no further copy.}}
                at: *at
      responses: {"202": *queued, "200": {description: It had come already., content: {application/json: {schema: *saying}}}, "201": {description: The message., content: {application/json: {schema: *saying}}}, default: *problem}
    get:
      operationId: listMessages
      summary: List messages
      description: The field sees what it sent, and what the hospital sent to all, to the `unit` that it names, or to its patients' units.
      x-roles: *field
      parameters: [{name: unit, in: query, schema: *string}, *after]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {type: object, required: [messages, unreached], properties: {messages: {type: array, items: *saying}, unreached: {type: array, description: "The units on the way that were announced by a peer which fetches no news, so that rooms and messages must go by radio. Empty for the field.", items: {type: object, required: [announced_by, units], properties: {announced_by: *string, units: {type: array, items: *string}}}}}}}}}, default: *problem}
  /v1/incidents/{id}/requests:
    parameters: [*id]
    post:
      operationId: createResourceRequest
      summary: Ask for transport, staff, equipment or supplies
      x-roles: *field
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [quantity, type], properties: {<<: *requestParts, quantity: *integer, type: &requestType {type: string, enum: [als, bls, air, bus, staff, equipment, supplies, other]}, item: {type: string, description: "What is wanted, such as ventilators. Required for all but transport."}, at: *at}}}}}
      responses: {"201": {description: The request., content: {application/json: {schema: &request {$ref: "#/components/schemas/ResourceRequest"}}}}, default: *problem}
    get:
      operationId: listResourceRequests
      summary: List resource requests
      x-roles: *any
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {type: object, required: [requests], properties: {requests: {type: array, items: *request}}}}}}, default: *problem}
  /v1/incidents/{id}/requests/{request}:
    parameters: [*id, {name: request, in: path, required: true, schema: *string}, *key]
    patch:
      operationId: updateResourceRequest
      summary: Record what became of a request
      description: It is `filled` once `filled` reaches `quantity`. The field may change only its own.
      x-roles: *field
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, properties: {<<: *requestParts, status: &requestStatus {type: string, enum: [asked, ordered, filled, cancelled]}, quantity: *integer, filled: *integer, eta: *maybeTime, eta_minutes: *etaMinutes, at: *at}}
      responses: {"200": {description: The request., content: {application/json: {schema: *request}}}, default: *problem}

  /v1/incidents/{id}/report:
    parameters: [*id]
    get:
      operationId: getReport
      summary: The after-action report
      x-roles: *admin
      responses: {"200": {description: The report., content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}}}, default: *problem}
  /v1/incidents/{id}/review:
    parameters: [*id]
    get:
      operationId: getReview
      summary: The after-action checklist
      description: It is about the whole incident, so every hospital is asked.
      x-roles: *admin
      responses: &theReview
        "200":
          description: The plan's questions, answered where a person or the log has.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Review"}
        default: *problem
    patch:
      operationId: updateReview
      summary: Fill in the checklist
      description: Null gives an answer back to the log.
      x-roles: *admin
      parameters: [*key]
      requestBody: &reviewChange {required: true, content: {application/json: {schema: {type: object, properties: {commander: *maybeText, deviations: *maybeText, answers: {type: object, additionalProperties: {type: [boolean, "null"]}}, at: *at}}}}}
      responses: *theReview
  /v1/incidents/{id}/forms/{form}:
    parameters: [*id, &form {name: form, in: path, required: true, schema: {type: string, enum: [hics254, hics259, ics214, transport-log]}}]
    get:
      operationId: getIncidentForm
      summary: A form, filled in
      description: Staff may open only hics254 and hics259. Opening either is audited.
      x-roles: *staff
      parameters: &formOptions
        - {name: format, in: query, schema: {type: string, enum: [csv, xlsx, html], default: csv}}
        - {name: position, in: query, schema: *string, description: "For ics214: one position's log, and not the hospital's."}
      responses: &aForm {"200": {description: The file., content: {text/csv: {}, text/html: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}}, default: *problem}
  /v1/forms/{form}:
    parameters: [*form]
    get: {operationId: getBlankForm, summary: A blank form, x-roles: *staff, parameters: *formOptions, responses: *aForm}
  /v1/incidents/{id}/imports:
    parameters: [*id, *key]
    post:
      operationId: importPaperLog
      summary: Import a paper log
      description: All or nothing, up to 4 MiB and 5,000 patients. It answers when all is done; `GET /v1/tasks` shows how far it is. One that is cut short is finished without asking, and a repeat under its key waits for it.
      x-roles: *admin
      parameters:
        - {name: date, in: query, schema: {type: string, format: date}, description: The day on which the log begins.}
        - {name: dry_run, in: query, schema: *boolean}
        - {name: explain, in: query, schema: *boolean, description: "For a dry run. Adds each column's `example` and each left-out row's `text`, and answers a table that has faults with 200, its `mapping` and `errors`."}
        - {name: sheet, in: query, schema: *string, description: "Of a workbook: its name, or its number from 1."}
        - {name: heading_row, in: query, schema: {type: integer, minimum: 0}, description: "The row of the headings, or 0 if there are none."}
        - {name: columns, in: query, schema: *string, description: "What columns are, by letter: `D=arrived,E=age/sex,F=ignore`. Each is one `ColumnMeaning`, or two with a slash. `D12` is column D of the table whose headings are in row 12."}
        - {name: skip, in: query, schema: *string, description: "Rows to leave out: `7,9-12`."}
        - {name: include, in: query, schema: *string, description: Rows to import that would be left out.}
        - {name: date_order, in: query, schema: {type: string, enum: [month_first, day_first]}, description: How to read 3/4/85.}
      requestBody: {required: true, content: {application/octet-stream: {schema: {type: string, format: binary}}}, description: "CSV, TSV or xlsx."}
      responses:
        "200":
          description: One patient for each row that was not skipped.
          content:
            application/json:
              schema:
                type: object
                required: [created, matched, skipped, warnings, patients]
                properties: {created: *integer, matched: *integer, skipped: {$ref: "#/components/schemas/RowsLeftOut"}, mapping: {$ref: "#/components/schemas/ImportMapping"}, errors: {type: array, items: {$ref: "#/components/schemas/Remark"}, description: "Only with `explain`. Nothing can be imported until they are corrected."}, warnings: *warnings, patients: {type: array, items: *fullPatient}}
        default: *problem
  /v1/history/totals:
    get:
      operationId: getPatientTotals
      summary: Count the patients of a search
      description: Cancelled records are left out unless `status` asks for them. Days are the hospital's.
      x-roles: *admin
      parameters: [{name: by, in: query, required: true, schema: {type: string, enum: [day, incident, unit]}}, *incident, *by_status, *by_triage, *by_alerts, *by_unit, *by_tag, *by_whole_tag, *by_q, *by_from, *by_to, *by_changed_after, *drill]
      responses:
        "200":
          description: Newest first; units by size.
          content: {application/json: {schema: {type: object, required: [totals], properties: {totals: {type: array, items: {type: object, required: [key, name, patients, arrived, by_triage, by_alert], properties: {key: *maybeText, name: *maybeText, patients: *integer, arrived: *integer, by_triage: *tally, by_alert: {type: object, required: [trauma, stemi, stroke, sepsis], properties: {trauma: *integer, stemi: *integer, stroke: *integer, sepsis: *integer}}}}}}}}}
        default: *problem
  /v1/history/offload:
    get:
      operationId: getOffload
      summary: How long crews waited
      description: From each patient's arrival to the handover. Merged records and those who came on their own are left out. Days are the hospital's.
      x-roles: *admin
      parameters:
        - {name: from, in: query, schema: *string, description: "A time or a date, compared with the arrival."}
        - *by_to
        - {name: format, in: query, schema: {type: string, enum: [json, csv, xlsx]}}
        - *drill
      responses: {"200": {description: The figures., content: {application/json: {schema: {$ref: "#/components/schemas/Offload"}}, text/csv: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}}, default: *problem}
  /v1/history/moment:
    get:
      operationId: getPastMoment
      summary: The capacity and polls of a past moment
      x-roles: *admin
      parameters: [{name: at, in: query, required: true, schema: *string}, *drill]
      responses:
        "200":
          description: Capacity as it was shown then, and the polls of the 12 hours before.
          content:
            application/json:
              schema:
                type: object
                required: [at, capacity, polls]
                properties:
                  at: *time
                  capacity: {anyOf: [*capacity, {type: "null"}]}
                  polls: {type: array, items: {type: object, required: [id, incident, incident_name, opened_at, state, answer], properties: {id: *string, incident: *string, incident_name: *string, opened_at: *time, state: &pollState {type: string, enum: [waiting, confirmed, timed_out]}, answer: {anyOf: [*places, {type: "null"}]}}}}
        default: *problem
  /v1/history/chain:
    get:
      operationId: getHashChain
      summary: The log's hash chain, to check
      description: Each `hash` is the SHA-256 of the one before, as bytes, followed by `text`.
      x-roles: *admin
      parameters: [*after]
      responses: {"200": {description: "Up to 2,000 links.", content: {application/json: {schema: {type: object, required: [links], properties: {links: {type: array, items: {type: object, required: [seq, text, hash], properties: {seq: *integer, text: *string, hash: *string}}}}}}}}, default: *problem}

  /v1/plan:
    get:
      operationId: getPlan
      summary: The county plan
      x-roles: *any
      responses: {"200": {description: "With no plan, `id` is null and the lists are empty.", content: {application/json: {schema: {$ref: "#/components/schemas/Plan"}}}}, default: *problem}
  /v1/triage:
    get:
      operationId: getTriageGuide
      summary: START and JumpSTART as one tree of questions
      x-roles: *any
      responses: {"200": {description: The first question., content: {application/json: {schema: &guide {$ref: "#/components/schemas/Guide"}}}}, default: *problem}
    post:
      operationId: adviseTriage
      summary: START and JumpSTART
      description: Send what was observed so far. An aid, which stores nothing and overrides nobody.
      x-roles: *any
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                age: {type: [string, number], description: JumpSTART is chosen for 8 years or younger.}
                method: {type: string, enum: [start, jumpstart]}
                walking: *boolean
                breathing: *boolean
                breathing_after_airway: *boolean
                breathing_after_rescue_breaths: *boolean
                respirations: *integer
                pulse: {type: boolean, description: Whether one is felt.}
                capillary_refill_seconds: {type: number}
                follows_commands: *boolean
                responsiveness: {type: string, enum: [alert, voice, pain, inappropriate, posturing, unresponsive]}
      responses:
        "200":
          description: A colour and its reason, or the next question.
          content:
            application/json:
              schema:
                type: object
                required: [method, triage, reason, next]
                properties: {method: {type: [string, "null"], enum: [start, jumpstart, null]}, triage: *maybeColour, reason: *maybeText, next: {type: [object, "null"], required: [member, question], properties: {member: *string, question: *string}}}
        default: *problem

  /v1/polls:
    post:
      operationId: openPoll
      summary: Ask how many patients the hospital can take
      x-roles: *peer
      parameters: [*drill, *key]
      requestBody:
        content:
          application/json:
            schema: {type: object, properties: {incident: *incidentIn, kind: *text, location: *text, estimate: *estimate, drill: *drillIn, at: *at, deadline_seconds: {type: integer, minimum: 1, maximum: 86400, description: "From when the poll is recorded, whatever its `at`. Default: the plan's."}}}
      responses: {"201": {description: The poll., content: {application/json: {schema: &poll {$ref: "#/components/schemas/Poll"}}}}, default: *problem}
    get:
      operationId: listPolls
      summary: List polls
      x-roles: *pollers
      parameters: [*incident, {name: state, in: query, schema: *pollState}, *drill, *limit, *cursor]
      responses: {"200": {description: Newest first., content: {application/json: {schema: {type: object, required: [polls, next], properties: {polls: {type: array, items: *poll}, next: *next}}}}}, default: *problem}
  /v1/polls/{id}:
    parameters: [*id]
    get:
      operationId: getPoll
      summary: A poll's answer
      x-roles: *pollers
      parameters: [{name: wait, in: query, schema: {type: integer, minimum: 0, maximum: 3600}, description: Holds the request up to this many seconds while the poll is waiting.}]
      responses: {"200": {description: The poll., content: {application/json: {schema: *poll}}}, default: *problem}

  /v1/region:
    get:
      operationId: getRegion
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
                type: object
                required: [hospitals, total]
                properties:
                  total: *places
                  hospitals: {type: array, items: &regionHospital {$ref: "#/components/schemas/RegionHospital"}}
        default: *problem
  /v1/region/hospitals/{id}:
    parameters: [*id]
    patch:
      operationId: reportCapacityByRadio
      summary: Enter the numbers that a hospital gave by radio
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [red, yellow, green], properties: {red: *number, yellow: *number, green: *number, status: {type: string, enum: [open, advisory, divert, closed]}, drill: *drillIn}}}}}
      responses: {"200": {description: They count down from now., content: {application/json: {schema: *regionHospital}}}, default: *problem}
  /v1/region/polls:
    post:
      operationId: openRegionPoll
      summary: Poll every hospital
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody: {content: {application/json: {schema: {type: object, properties: {incident: *incidentIn, kind: *text, location: *text, estimate: *estimate, drill: *drillIn, at: *at, deadline_seconds: *integer}}}}}
      responses:
        "201": &regionPoll {description: The availability worksheet., content: {application/json: {schema: {$ref: "#/components/schemas/RegionPoll"}}}}
        default: *problem
    get:
      operationId: listRegionPolls
      summary: List the region's polls
      x-roles: *dispatch
      parameters: [*incident, *drill, *limit]
      responses: {"200": {description: Newest first., content: {application/json: {schema: {type: object, required: [polls], properties: {polls: {type: array, items: {$ref: "#/components/schemas/RegionPollHeading"}}}}}}}, default: *problem}
  /v1/region/polls/{id}:
    parameters: [*id]
    get:
      operationId: getRegionPoll
      summary: Each hospital's answer so far
      x-roles: *dispatch
      parameters: [&sheetOrJson {name: format, in: query, schema: {type: string, enum: [json, csv, xlsx, html], default: json}}]
      responses:
        "200":
          description: The poll, or as a sheet the hospital availability worksheet.
          content: {application/json: {schema: {$ref: "#/components/schemas/RegionPoll"}}, text/csv: {}, text/html: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}
        default: *problem
  /v1/region/advice:
    post:
      operationId: adviseDestinations
      summary: Who should go where. It stores nothing
      description: *forSending
      x-roles: *dispatch
      parameters: [*drill]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [patients], properties: {incident: *string, drill: *drillIn, patients: {type: array, maxItems: 500, items: {type: object, properties: {<<: [*details, *identity], tag: *tagIn, triage: *colourIn, hospital: {type: string, description: Already chosen. The others are placed around it.}, load: {type: string, description: Any label. Those who share it ride in one ambulance and get one hospital.}}}}}}}}}
      responses:
        "200":
          description: In the patients' order. The level and the ambulances count these patients in.
          content:
            application/json:
              schema:
                type: object
                required: [plan_level, ambulances_needed, assignments]
                properties:
                  plan_level: *maybeText
                  ambulances_needed: *maybeInteger
                  assignments: {type: array, items: {type: object, required: [hospital, reason, over_capacity], properties: {hospital: *string, reason: *string, over_capacity: *boolean}}}
        default: *problem
  /v1/region/notifications:
    post:
      operationId: createRegionNotification
      summary: Notify any hospital of the region
      description: The body is that of /v1/notifications, with `hospital`. A patient's `patient` may be a transport's id. Also open to `field` where `field_may_send` is set.
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [hospital], properties: {<<: *notification, hospital: *string}}, example: {hospital: marian, incident: Highway 101, unit: Medic 31, patients: [{tag: E10004869, triage: red}]}}}}
      responses: &delivering
        "201": &delivery
          description: That hospital has it; or it has no daemon, and `use_radio` is true.
          content: &deliveryContent {application/json: {schema: {$ref: "#/components/schemas/RegionNotification"}}}
        "202": {description: "Stored, but that hospital doesn't have it. While `queued`, the daemon keeps trying.", content: *deliveryContent}
        default: *problem
  /v1/region/notifications/{id}:
    parameters: [*id]
    get:
      operationId: getRegionNotification
      summary: Whether it has been delivered
      description: *forSending
      x-roles: *dispatch
      responses: &aDelivery {"200": {description: The notification., content: *deliveryContent}, default: *problem}
    patch:
      operationId: updateRegionNotification
      summary: Say that it was passed on by radio
      description: *forSending
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [radioed], properties: {radioed: *boolean, at: *at}}}}}
      responses: *aDelivery
  /v1/region/transports:
    get:
      operationId: listTransports
      summary: The region's transport log
      description: *forSending
      x-roles: *dispatch
      parameters: [*incident, *drill, {name: unit, in: query, schema: *string}, {name: transfers, in: query, schema: *boolean, description: "Only those transferred from this hospital, or with false only the others."}, {name: format, in: query, schema: {type: string, enum: [json, csv, xlsx, html]}}]
      responses: {"200": {description: "Oldest first. With no incident, the last 12 hours.", content: {application/json: {schema: {type: object, required: [transports], properties: {transports: &transports {type: array, items: {$ref: "#/components/schemas/Transport"}}}}}, text/csv: {}, text/html: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}}, default: *problem}
  /v1/region/transports/{id}/divert:
    parameters: [*id]
    post:
      operationId: divertTransport
      summary: Send a patient elsewhere, and tell both hospitals
      description: The id is a transport's, or that of a patient on the way to this hospital. Staff and admin must give `ordered_by`. Also open to `field` where `field_may_send` is set.
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {hospital: *string, destination: &destination {type: string, maxLength: 100, description: "Instead of `hospital`: a place that is not in the settings. It is told by radio, and its id is `other:` and its name."}, ordered_by: *text, eta: *time, eta_minutes: *etaMinutes, at: *at}}}}}
      responses: *delivering
  /v1/region/transports/{id}/cancel:
    parameters: [*id]
    post:
      operationId: cancelTransport
      summary: Tell a patient's hospital that they are not coming
      description: *forSending
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {type: object, properties: {reason: *text, at: *at}}}}}
      responses: *delivering
  /v1/region/scene:
    get:
      operationId: getScene
      summary: The patients at the scene
      x-roles: *dispatch
      parameters: [*incident, *drill]
      responses: {"200": {description: "Oldest first. With no incident, those of all current ones.", content: {application/json: {schema: {$ref: "#/components/schemas/Scene"}}}}, default: *problem}
    post:
      operationId: listAtScene
      summary: List patients at the scene, or change them
      description: A tag that is listed already means that patient. A value that can't be read gives a warning, and the patient is listed without it.
      x-roles: *dispatch
      parameters: [*drill, *key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [patients]
              properties:
                incident: *incidentIn
                drill: *drillIn
                at: *at
                patients:
                  type: array
                  maxItems: 500
                  items:
                    type: object
                    properties:
                      <<: [*details, *identity]
                      id: {type: string, format: uuid, description: "Chosen by the client for a new patient, so that it can name them before the answer comes."}
                      patient: {type: string, description: "The id of someone who is listed. Then null removes a member, and another `tag` corrects theirs."}
                      tag: *tagIn
                      previous_tag: *tagIn
                      triage: *colourIn
                      outcome: &sceneOutcome {type: [string, "null"], enum: [dead, refused, released, null], description: Of someone who is not transported.}
                      removed: {type: boolean, description: They were listed by mistake.}
                      hospital: &plannedHospital {type: [string, "null"], description: The hospital that they are meant for. Nobody is told.}
            example: {incident: Highway 101, patients: [{tag: E10004869, triage: red}]}
      responses:
        "201": {description: "Each entry's patient, in order.", content: {application/json: {schema: {type: object, required: [incident, patients], properties: {incident: *string, patients: &scenePatients {type: array, items: {$ref: "#/components/schemas/ScenePatient"}}, warnings: *warnings}}}}}
        default: *problem
  /v1/region/scene/loads:
    post:
      operationId: sendLoad
      summary: Send an ambulance from the scene, with everyone aboard, to one hospital
      description: All go or none does. It gets 409 if a patient is no longer waiting, or if the ambulance is on its way to another hospital.
      x-roles: *dispatch
      parameters: [*key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [patients, unit]
              properties:
                <<: *transport
                patients: {type: array, maxItems: 500, items: *string, description: Their ids at the scene.}
                hospital: *string
                destination: *destination
                eta: *time
                eta_minutes: *etaMinutes
                already_carried: {type: integer, description: "Says that the ambulance is back. Give its `carried`, as the scene's `units` has it."}
                at: *at
      responses: *delivering
  /v1/region/aboard:
    get:
      operationId: listAboard
      summary: Those whom others, such as dispatch, have sent on a unit's present trip
      x-roles: [field, dispatch, staff, admin]
      parameters: [{name: unit, in: query, required: true, schema: *string}, *drill]
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {type: object, required: [transports], properties: {transports: {type: array, items: {$ref: "#/components/schemas/Aboard"}}}}}}}, default: *problem}
  /v1/news:
    get:
      operationId: getNews
      summary: How a peer's own patients stand here, and the messages for its units
      description: A peer's daemon asks this to follow those whom it sent. It holds no identity. While the database is unavailable it answers 503.
      x-roles: [peer]
      parameters: [*after, {name: wait, in: query, schema: {type: integer, maximum: 30}, description: Seconds to wait for an event after `after`.}]
      responses:
        "200":
          description: Those of the last 24 hours who changed after `after`, or without it all; each with the records that it is merged with.
          content:
            application/json:
              schema:
                type: object
                required: [hospital, seq, patients, messages]
                properties:
                  hospital: {type: object, required: [id], properties: {id: *string}}
                  seq: *integer
                  patients: {type: array, items: {type: object, required: [id, status], properties: {id: *string, status: {type: string, enum: [inbound, arrived, diverted, cancelled, merged]}, merged_into: *string, incident: *string, tag: *maybeText, acknowledged_at: *maybeTime, arrived_at: *maybeTime, left_over: *boolean, location: *maybeText}}}
                  messages: {type: array, items: {type: object, required: [seq, at, from, unit, drill, text, told, incidents], properties: {seq: *integer, at: *time, from: {type: string, enum: [hospital]}, unit: *maybeText, drill: *boolean, text: *maybeText, told: {type: array, items: *string}, incidents: {type: array, items: *string}}}}
        default: *problem
  /v1/region/patients:
    get:
      operationId: searchRegionPatients
      summary: Find a tag, or an incident's patients, at every hospital
      x-roles: *dispatch
      parameters: [{name: tag, in: query, schema: *string}, *incident, *drill]
      responses:
        "200":
          description: What each hospital has.
          content:
            application/json:
              schema:
                type: object
                required: [matches, unreachable, sent, incomplete]
                properties:
                  matches: &matches {type: array, items: {$ref: "#/components/schemas/RegionMatch"}}
                  unreachable: *strings
                  sent: {<<: *matches, description: What the transport log has for those that are unreachable.}
                  incomplete: {<<: *strings, description: "Hospitals that may have more: those with no daemon, or with over 1,000 matches."}
        default: *problem
  /v1/region/inquiries:
    post:
      operationId: createRegionInquiry
      summary: Ask every hospital whether it may have someone, for a family
      x-roles: *staff
      description: Nothing is saved. It needs a name of 3 letters, a description or an age.
      requestBody: &inquiry
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                <<: &sought {name: *maybeText, description: *maybeText, age: {type: [string, number, "null"], description: "As for a patient: `8`, `30s`, `20-30`, `teen`."}, sex: *maybeText}
                drill: *drillIn
                asked_by: *string
      responses: {"200": {description: What each hospital says., content: {application/json: {schema: {type: object, required: [hospitals], properties: {hospitals: &verdicts {type: array, items: {$ref: "#/components/schemas/InquiryVerdict"}}}}}}}, default: *problem}
  /v1/inquiries:
    post:
      operationId: createInquiry
      summary: Whether this hospital may have someone. Each question is audited
      x-roles: [peer, staff, admin]
      requestBody: *inquiry
      responses: {"200": {description: "Yes or no, and whom to call.", content: {application/json: {schema: {type: object, required: [possible_match, family_phone], properties: {possible_match: *boolean, unidentified: *integer, family_phone: *maybeText}}}}}, default: *problem}
  /v1/family/inquiries:
    post:
      operationId: saveInquiry
      summary: Save a family's inquiry, and search for it here and across the region
      description: It needs a name of 3 letters, a description or an age.
      x-roles: *staff
      parameters: [*key]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                <<: [*sought, &asker {inquirer: {<<: *maybeText, description: Who is asking.}, relationship: *maybeText, callback: {<<: *maybeText, description: How to reach them.}}]
                drill: *drillIn
                at: *at
      responses: {"201": &searched {description: "The inquiry, with its present matches.", content: {application/json: {schema: {$ref: "#/components/schemas/SearchedInquiry"}}}}, default: *problem}
    get:
      operationId: listInquiries
      summary: The saved inquiries, newest first, without their matches. Audited
      x-roles: *staff
      parameters: [{name: closed, in: query, schema: *boolean, description: The closed ones instead of the open ones.}, *drill, *limit, *cursor]
      responses: {"200": {description: A page of them., content: {application/json: {schema: {type: object, required: [inquiries, next], properties: {inquiries: {type: array, items: {$ref: "#/components/schemas/Inquiry"}}, next: *next}}}}}, default: *problem}
  /v1/family/inquiries/{id}:
    parameters: [*id]
    get:
      operationId: getInquiry
      summary: One inquiry, searched for afresh here and across the region. Audited at each hospital
      x-roles: *staff
      responses: {"200": *searched, default: *problem}
    patch:
      operationId: updateInquiry
      summary: Correct, close or reopen an inquiry
      x-roles: *staff
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {<<: [*sought, *asker], closed: *boolean, at: *at}}}}}
      responses: {"200": *searched, default: *problem}
  /v1/family/inquiries/{id}/told:
    parameters: [*id]
    post:
      operationId: tellFamily
      summary: Record that the family was told
      description: Of a `patient` here, of another `hospital`, or with neither that there is no news.
      x-roles: *staff
      parameters: [*key]
      requestBody: {content: {application/json: {schema: {type: object, properties: {patient: *string, hospital: *string, note: *text, close: {type: boolean, description: Also closes the inquiry.}, at: *at}}}}}
      responses: {"200": *searched, default: *problem}

  /v1/spool:
    get:
      operationId: getSpool
      summary: What came while the database was away, and is not yet recorded
      x-roles: *board
      responses:
        "200":
          description: Oldest first, and unmatched. Only staff and admin get details and free text, and nobody gets identity.
          content:
            application/json:
              schema:
                type: object
                required: [queued, refused]
                properties:
                  queued: &spoolEntries {type: array, items: {$ref: "#/components/schemas/SpoolEntry"}}
                  refused: {<<: *spoolEntries, description: "What got a 202, but was then refused or found damaged. Each has `why`."}
        default: *problem
  /v1/spool/{id}:
    parameters: [*id]
    delete: {operationId: dismissSpoolEntry, summary: "Dismiss a refused or damaged entry, and remove its file", x-roles: *staff, responses: {"204": {description: Dismissed.}, default: *problem}}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      x-roles: *board
      responses: {"200": {description: In its text format., content: {text/plain: {}}}, default: *problem}
  /v1/erasures:
    post:
      operationId: eraseIdentity
      summary: Erase identity, for good
      description: Give one of `before`, `incident` (an id), `patient` and `inquiry`. It answers when all is erased; `GET /v1/tasks` shows how far it is. Only a dry run has any `remaining`.
      x-roles: *admin
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {before: {type: string, description: A time or a date.}, incident: *string, patient: *string, inquiry: *string, dry_run: *boolean}}}}}
      responses: {"200": {description: How many records., content: {application/json: {schema: {type: object, required: [erased, remaining], properties: {erased: *integer, remaining: *integer}}}}}, default: *problem}
  /v1/tasks:
    get:
      operationId: listTasks
      summary: The imports, erasures and merges of incidents that are under way
      description: In the order in which they are done. A dry run is listed last, and only by the daemon that runs it.
      x-roles: *admin
      responses:
        "200":
          description: "`done` and `total` count rows or records. `own` says whether this credential asked for it."
          content: {application/json: {schema: {type: object, required: [tasks], properties: {tasks: {type: array, items: {type: object, required: [kind, dry_run, incident, actor, own, done, total], properties: {kind: {type: string, enum: [import, erasure, merge]}, dry_run: *boolean, incident: *maybeText, actor: *string, own: *boolean, done: *integer, total: *integer}}}}}}}
        default: *problem
  /v1/region/report:
    get:
      operationId: getCountyReport
      summary: Everyone of an incident, at every hospital and at the scene
      x-roles: *dispatch
      parameters: [&oneIncident {name: incident, in: query, required: true, schema: *string, description: An id or a name. A past name means the latest incident that had it.}, *drill, *sheetOrJson]
      responses:
        "200":
          description: The report, or as a sheet the situation report. It holds no identity and no tag.
          content: {application/json: {schema: {$ref: "#/components/schemas/CountyReport"}}, text/csv: {}, text/html: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}
        default: *problem
  /v1/region/share:
    get:
      operationId: getCountyShare
      summary: What this daemon adds to another's county report
      x-roles: *peer
      parameters:
        - {name: incident, in: query, required: true, schema: *string, description: Its name.}
        - {name: declared_at, in: query, schema: *time, description: "Tells apart incidents of one name. Default: now."}
        - {name: id, in: query, schema: *string, description: "Its id here, which goes before the name."}
        - {name: hospitals, in: query, schema: *string, description: "The ids, with commas between, that a `destination` may have besides those of this daemon's peers."}
        - *drill
      responses: {"200": {description: It has no records if the incident is not known here., content: {application/json: {schema: {$ref: "#/components/schemas/CountyShare"}}}}, default: *problem}
  /v1/region/review:
    get:
      operationId: getCountyReview
      summary: The after-action checklist, for dispatch too
      x-roles: *dispatch
      parameters: [*oneIncident, *drill]
      responses: *theReview
    patch:
      operationId: updateCountyReview
      summary: Fill in that checklist
      x-roles: *dispatch
      parameters: [*oneIncident, *drill, *key]
      requestBody: *reviewChange
      responses: *theReview
  /v1/region/findings:
    post:
      operationId: createFinding
      summary: Record what a review found, who will fix it, and by when
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [incident, text, owner, due], properties: {incident: *string, drill: *drillIn, text: *text, owner: &owner {type: string, maxLength: 200}, due: &day {type: string, format: date}, at: *at}}}}}
      responses: {"201": &aFinding {description: The finding., content: {application/json: {schema: &finding {$ref: "#/components/schemas/Finding"}}}}, default: *problem}
    get:
      operationId: listFindings
      summary: The findings of one incident, or of all
      x-roles: *dispatch
      parameters: [{<<: *oneIncident, required: false}, *drill, {name: status, in: query, schema: *string, description: "Any of open, done and dropped, with commas between."}]
      responses: {"200": {description: The soonest due first., content: {application/json: {schema: {type: object, required: [findings], properties: {findings: &findings {type: array, items: *finding}}}}}}, default: *problem}
  /v1/region/findings/{id}:
    parameters: [*id]
    patch:
      operationId: updateFinding
      summary: Change a finding, or close it
      x-roles: *dispatch
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {text: *text, owner: *owner, due: *day, status: &findingStatus {type: string, enum: [open, done, dropped]}, at: *at}}}}}
      responses: {"200": *aFinding, default: *problem}
  /v1/region/log-header:
    get:
      operationId: getLogHeader
      summary: The lines above an incident's transport log
      x-roles: *dispatch
      parameters: [*oneIncident, *drill]
      responses: &theLogHeader
        "200":
          description: Its nature, location and date are the incident's own.
          content: {application/json: {schema: {type: object, required: [base, field_form_number, md_micn, paramedic_emt], properties: &logHeader {base: &headerLine {type: [string, "null"], maxLength: 200}, field_form_number: *headerLine, md_micn: *headerLine, paramedic_emt: *headerLine}}}}
        default: *problem
    patch:
      operationId: updateLogHeader
      summary: Fill them in
      x-roles: *dispatch
      parameters: [*oneIncident, *drill, *key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {<<: *logHeader, at: *at}}}}}
      responses: *theLogHeader
  /v1/registration/doubts:
    get:
      operationId: listRegistrationDoubts
      summary: The HL7 messages that wait for staff to decide
      description: The oldest 100 of a ledger, with deaths first. They hold identity, so reading them is audited.
      x-roles: *staff
      parameters: [*drill]
      responses:
        "200":
          description: The messages.
          content:
            application/json:
              schema:
                type: object
                required: [doubts, total, shown]
                properties:
                  total: *integer
                  shown: {<<: *strings, description: "What the audit trail notes: the patients, and the messages that have none."}
                  doubts:
                    type: array
                    items:
                      type: object
                      required: [id, event, received_at, reason, detail, asks, may_apply, patients, said]
                      properties:
                        id: *string
                        event: {type: string, description: "The trigger event, such as A03."}
                        received_at: *time
                        reason: {type: string, description: A code from the manual's page on other systems.}
                        detail: {type: string, description: The reason in words.}
                        asks: {type: string, description: "What the message would do, in words."}
                        may_apply: {type: boolean, description: False if it can only be dismissed.}
                        patients: {<<: *strings, description: Whom it may be about.}
                        said:
                          type: object
                          properties: {tag: *string, mrn: *string, prior_mrn: *string, name: *string, birth_date: *string, sex: *string, class: *string, visit: *string, location: *string, disposition: *string, outcome: *string, at: *time}
        default: *problem
  /v1/registration/doubts/{id}/apply:
    parameters: [*id]
    post:
      operationId: applyRegistrationDoubt
      summary: Say that a message is right, and about this patient
      x-roles: *staff
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [patient], properties: {patient: *string}}}}}
      responses: *aFullPatient
  /v1/registration/doubts/{id}/dismiss:
    parameters: [*id]
    post: {operationId: dismissRegistrationDoubt, summary: Leave the records as they are, x-roles: *staff, parameters: [*key], responses: {"204": {description: Dismissed.}, default: *problem}}
  /v1/outbox:
    get:
      operationId: getOutbox
      summary: What waits for other systems, and what they have rejected
      x-roles: *admin
      responses:
        "200":
          description: By channel, and the first 200 that were set aside.
          content:
            application/json:
              schema:
                type: object
                required: [channels, rejected]
                properties:
                  channels: {type: array, items: {type: object, required: [name, configured, queued, oldest_at, trouble, troubled_since], properties: {name: *string, configured: *boolean, queued: *integer, oldest_at: *maybeTime, trouble: *maybeText, troubled_since: *maybeTime}}}
                  rejected: {type: array, items: &letter {type: object, required: [id, channel, kind, state, created_at, attempts, trouble, tag], properties: {id: *string, channel: *string, kind: *string, state: *string, created_at: *time, attempts: *integer, trouble: *maybeText, tag: *maybeText}}}
        default: *problem
  /v1/outbox/{id}:
    parameters: [*id]
    patch:
      operationId: updateOutboxMessage
      summary: Send a rejected message again, or give it up
      x-roles: *admin
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [state], properties: {state: {type: string, enum: [queued, dropped]}}}}}}
      responses: {"200": {description: The message., content: {application/json: {schema: *letter}}}, default: *problem}

  /v1/events:
    get:
      operationId: listEvents
      summary: The event log, as a list or a stream
      description: |
        With `Accept: text/event-stream` this streams every event after `after` or `Last-Event-ID`, which wins:
        `id` is the `seq`, `event` the type, and `data` an Event. A `heartbeat` with no id, whose data is a Heartbeat, comes
        at once, every 5 seconds, and when the database goes or returns. A stream takes `after`, `drill` and `board`.
      x-roles: *board
      parameters:
        - *after
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 1000}}
        - {name: drill, in: query, schema: *boolean, description: "One ledger only. Without it both come, so that `seq` has no gaps."}
        - *incident
        - *texts
        - {name: board, in: query, schema: *boolean, description: "From staff or admin: this stream feeds a board that someone watches, so the hospital is `attended`. With a cookie, that holds while the page also makes a request at least every 20 seconds."}
        - {name: Last-Event-ID, in: header, schema: *integer}
      responses: {"200": {description: Oldest first., content: {application/json: {schema: *events}, text/event-stream: {schema: *string}}}, default: *problem}

  /v1/login:
    post:
      operationId: logIn
      summary: Trade a token, or a user name and password, for a session cookie
      description: With a token and the header `Intaked-Page`, the cookie serves only requests that name the same page.
      security: []
      parameters: [{name: Intaked-Page, in: header, schema: {type: string, enum: [board, wall, field, dispatch]}}]
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {token: *string, user: *string, password: *string}}}}}
      responses: &theSession {"200": {description: Who you are., content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}, default: *problem}
  /v1/sign-on:
    get:
      operationId: getSignOn
      summary: Whether there is single sign-on
      security: []
      responses: {"200": {description: "What to call the provider, or null.", content: {application/json: {schema: {type: object, required: [provider], properties: {provider: *maybeText}}}}}, default: *problem}
    post:
      operationId: beginSignOn
      summary: Begin a single sign-on
      description: Sets a cookie that lasts 15 minutes. The provider sends the browser back to `/signed-in` at this host.
      security: []
      requestBody: {content: {application/json: {schema: {type: object, properties: {ask_again: {type: boolean, description: "The provider asks who this is, even if it has a session."}}}}}}
      responses: {"200": {description: Where the browser must go., content: {application/json: {schema: {type: object, required: [url], properties: {url: *string}}}}}, default: *problem}
  /v1/sign-on/finish:
    post:
      operationId: finishSignOn
      summary: Trade what the provider sent back for a session cookie
      description: Needs the cookie that began it, and works once.
      security: []
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [state], properties: {state: *string, code: *string, error: *string, iss: *string}}}}}
      responses: *theSession
  /v1/sign-on/check:
    get:
      operationId: checkSignOn
      summary: Try the provider now
      x-roles: *admin
      responses: {"200": {description: "What keeps people from signing in through it, or null.", content: {application/json: {schema: {type: object, required: [trouble], properties: {trouble: *maybeText}}}}}, default: *problem}
  /v1/logout:
    post: {operationId: logOut, summary: End this session, x-roles: *any, responses: {"204": {description: Ended.}, default: *problem}}
  /v1/session:
    get: {operationId: getSession, summary: "Who you are, and the hospital's clock", x-roles: *any, responses: *theSession}
  /v1/tokens:
    post:
      operationId: createToken
      summary: Make a token
      description: The secret is shown once. A repeat under the same key answers with the same `id`, and `token` null.
      x-roles: *admin
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [name, role], properties: {name: *text, role: *role, expires_at: *maybeTime, unit: {type: string, description: "Binds a field device to its unit: it owns no other unit's patients, whatever it sends."}}}}}}
      responses: {"201": {description: The token., content: {application/json: {schema: &token {$ref: "#/components/schemas/Token"}}}}, default: *problem}
    get:
      operationId: listTokens
      summary: List tokens that are not revoked
      x-roles: *admin
      responses: {"200": {description: Oldest first., content: {application/json: {schema: {type: object, required: [tokens], properties: {tokens: {type: array, items: *token}}}}}}, default: *problem}
  /v1/tokens/{id}:
    parameters: [*id, *key]
    delete: {operationId: revokeToken, summary: "Revoke a token, with its sessions and streams", x-roles: *admin, responses: {"204": {description: Revoked.}, "202": &shutOut {description: The database is away. It holds on this daemon at once and is recorded later., content: {application/json: {schema: {$ref: "#/components/schemas/Queued"}}}}, default: *problem}}
  /v1/users:
    post:
      operationId: createUser
      summary: Add a user
      x-roles: *admin
      parameters: [*key]
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [user, role, password], properties: {user: {type: string, maxLength: 100}, name: *text, role: *role, password: &password {type: string, minLength: 8, maxLength: 256}}}}}}
      responses: {"201": &aUser {description: The user., content: {application/json: {schema: &user {$ref: "#/components/schemas/User"}}}}, default: *problem}
    get:
      operationId: listUsers
      summary: List users
      x-roles: *admin
      responses: {"200": {description: By user name., content: {application/json: {schema: {type: object, required: [users], properties: {users: {type: array, items: *user}}}}}}, default: *problem}
  /v1/users/{id}:
    parameters: [*id, *key]
    patch:
      operationId: updateUser
      summary: Change a user
      description: A new password ends their other sessions. A user of single sign-on can't be changed here.
      x-roles: *admin
      requestBody: {required: true, content: {application/json: {schema: {type: object, properties: {name: *text, role: *role, password: *password}}}}}
      responses: {"200": *aUser, default: *problem}
    delete: {operationId: deleteUser, summary: "Remove a user, or disable one of single sign-on", x-roles: *admin, responses: {"204": {description: Removed.}, "202": *shutOut, default: *problem}}
  /v1/users/{id}/enable:
    parameters: [*id, *key]
    post: {operationId: enableUser, summary: Let a disabled user of single sign-on in again, x-roles: *admin, responses: {"200": *aUser, default: *problem}}
  /v1/password:
    post:
      operationId: changePassword
      summary: Change your own password
      x-roles: *any
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [old_password, password], properties: {old_password: *string, password: *password}}}}}
      responses: {"200": *aUser, default: *problem}
  /v1/system:
    get:
      operationId: getSystem
      summary: The state of the system
      x-roles: *admin
      responses:
        "200":
          description: "`database` is null while it is away."
          content:
            application/json:
              schema:
                type: object
                required: [version, started_at, certificate_expires_at, plan, streams, seq, database, standby, restored_at, spool, reload_failed, now]
                properties:
                  version: *string
                  started_at: *time
                  certificate_expires_at: *time
                  plan: *maybeText
                  streams: *integer
                  seq: *integer
                  clock_ahead_seconds: {type: integer, description: "How far the daemon's machine is ahead of the database, whose clock counts."}
                  database: {type: [object, "null"], required: [version, schema_version, bytes, durable, unawaited_standby, clock, log_protected], properties: {unawaited_standby: {type: boolean, description: "There is a standby, and commits wait for none."}, version: *string, schema_version: *integer, bytes: *integer, durable: *boolean, clock: *time, clock_jump: {type: [object, "null"], description: "The last jump of that clock, for 6 hours.", required: [at, seconds], properties: {at: *time, seconds: {type: integer}}}, log_protected: {type: boolean, description: The daemon's role can't change the event log.}}}
                  spool: {type: object, required: [usable, waiting, set_aside], properties: {usable: {type: boolean, description: "A trial write, made every 2 seconds, succeeded, and there is room."}, trouble: {<<: *maybeText, description: Why it is not usable.}, waiting: *integer, set_aside: *integer}}
                  standby: {type: string, enum: [none, following, gone], description: The synchronous standby. Nothing can be recorded while it is gone.}
                  restored_at: {type: [string, "null"], format: date-time, description: When the database was last found to have gone back to a backup.}
                  single_sign_on: *boolean
                  reload_failed: *boolean
                  now: *time
        default: *problem
  /v1/qr:
    post:
      operationId: createQrCode
      summary: A QR code, for enrolling a device
      x-roles: *admin
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [text], properties: {text: {type: string, maxLength: 500}}}}}}
      responses: {"200": {description: Its rows of 0 and 1., content: {application/json: {schema: {type: object, required: [rows], properties: {rows: *strings}}}}}, default: *problem}
  /v1/audit:
    get:
      operationId: listAuditEntries
      summary: Who has seen identity, signed in, or changed a user or a device
      x-roles: *admin
      parameters:
        - {name: patient, in: query, schema: *string}
        - {name: person, in: query, schema: *string, description: "A name or a credential's id: what was done by them, or to their account."}
        - {name: from, in: query, schema: *string}
        - {name: to, in: query, schema: *string}
        - {name: format, in: query, schema: {type: string, enum: [csv, xlsx]}, description: "All that fits, as a file."}
        - *limit
        - *cursor
      responses:
        "200":
          description: Newest first.
          content:
            text/csv: {}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}
            application/json:
              schema:
                type: object
                required: [audit, next]
                properties:
                  audit: {type: array, items: {$ref: "#/components/schemas/AuditEntry"}}
                  next: *next
        default: *problem

  /healthz:
    get:
      operationId: getHealth
      summary: The daemon is running
      security: []
      responses: &ok {"200": {description: It is., content: {application/json: {schema: {type: object, required: [status], properties: {status: {type: string, enum: [ok]}}}}}}, default: *problem}
  /readyz:
    get: {operationId: getReadiness, summary: The database is there too, security: [], responses: *ok}
  /v1/openapi.json:
    get:
      operationId: getOpenApi
      summary: This document
      security: []
      responses: {"200": {description: OpenAPI 3.1., content: {application/json: {schema: *anything}}}, default: *problem}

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
    Role: {type: string, enum: *any}
    Colour: {type: string, enum: [red, yellow, green, gray, black, unknown]}
    Alert: {type: string, enum: [trauma, stemi, stroke, sepsis]}
    ColumnMeaning:
      type: string
      enum: [unread, ignore, number, date, departed_date, notified, arrived, departed, eta, eta_minutes, destination, status, outcome, departed_to, last_name, first_name, age_months, age_weeks, age_days, red, yellow, green, gray, black, admitted, discharged, transferred, died, tag, field_triage, hospital_triage, age, birth_date, mrn, complaint, name, unit, sex, phone, gcs, needs, alerts, onset_at, location, treatment, allergies, mechanism, address, patient]
    RowsLeftOut: {type: array, items: {type: object, required: [row, reason], properties: {row: *integer, reason: *string, text: *string}}}
    ImportMapping:
      description: How a paper log was read.
      type: object
      required: [sheet, sheets, heading_row, columns, rows, titles, date, date_order]
      properties:
        sheet: {<<: *maybeText, description: Null for a text file.}
        sheets: {type: array, items: {type: object, required: [name, hidden, rows, patients], properties: {name: *string, hidden: *boolean, rows: *integer, patients: {<<: *maybeInteger, description: Null if no table of patients was found on it.}}}}
        heading_row: *maybeInteger
        columns:
          type: array
          items:
            type: object
            required: [column, heading_row, heading, meaning, chosen, has_data, ask]
            properties:
              column: *string
              heading_row: *integer
              heading: *string
              meaning: {type: string, description: "A `ColumnMeaning`, or two with a slash. `unread` if it was not understood."}
              chosen: {type: boolean, description: The request gave its meaning.}
              has_data: *boolean
              ask: {type: boolean, description: "It could say where patients went, and its meaning is in doubt. Ask before importing."}
              example: *string
        rows: {type: array, items: *integer, description: "Those that were read as patients, in the order of `patients`."}
        titles: {$ref: "#/components/schemas/RowsLeftOut"}
        date: {<<: *maybeText, description: The day on which the log was taken to begin.}
        date_order: {type: [string, "null"], enum: [month_first, day_first, null]}
    Locations:
      type: object
      required: [locations]
      properties:
        locations: {type: array, items: {type: object, required: [name, area, holds], properties: {name: *string, area: *maybeText, holds: {<<: *maybeInteger, description: Null for no limit.}}}}
    PatientStatus: {type: string, enum: [inbound, arrived, departed, diverted, cancelled, merged]}
    Tally: {description: Patients by colour., type: object, required: [red, yellow, green, gray, black, unknown], properties: &tallied {red: *integer, yellow: *integer, green: *integer, gray: *integer, black: *integer, unknown: *integer}}
    Remark:
      description: What is wrong with one member or parameter.
      type: object
      required: [pointer, detail]
      properties: &remark
        pointer: {type: string, description: A JSON pointer to the member. It is empty for the request as a whole.}
        detail: {type: string, description: For people. Its wording may change.}
        row: {type: integer, description: In an import.}
        column: *maybeText
    Warning:
      description: The request was accepted, and someone should check this.
      type: object
      required: [code, pointer, detail]
      properties:
        <<: *remark
        code:
          description: Accept any code. Later versions add some, and a region's answer passes on those of a newer peer.
          anyOf: [{$ref: "#/components/schemas/WarningCode"}, *string]
    WarningCode:
      description: The codes of this version. The manual's API page says what each means, and what to do.
      type: string
      enum: [unread, no_tag, tag_reread, clock_ahead, too_old, given_twice, token_not_repeated, impossible_time, values_disagree,
             column_ignored, row_skipped, value_assumed, value_ignored,
             possible_duplicate, already_arrived, tag_taken, details_disagree, counts_include_arrived, red_not_named,
             trip_closed, other_trip, may_be_same_trip, not_paired, colour_too_old, stays_here,
             stays_inbound, acknowledgement_too_old, merge_changed_triage, changed_since_merge,
             not_waiting, hospital_has_daemon, transport_diverted, sent_elsewhere_since, sent_to_two_hospitals, diversion_refused,
             alert_not_taken, other_unit, tell_by_radio, other]
    Queued: {type: object, required: [queued], properties: {queued: {type: boolean, enum: [true]}, warnings: *warnings, entry: {$ref: "#/components/schemas/SpoolEntry"}}}
    SpoolEntry:
      type: object
      description: A request in the spool. The ids that it gives work wherever a record's own does, now and for good.
      required: [id, kind, received_at, drill, unit, eta, patients, counts]
      properties:
        id: *string
        kind: {type: string, enum: [notification, arrival, capacity, change, departure, diversion, cancellation, trip_change, trip_emptying, trip_cancellation, message, revocation, sign_in, sign_out, unknown]}
        received_at: *time
        at: {<<: *time, description: "When it was heard or happened, if the request said."}
        by: *string
        from_field: {type: boolean, description: A crew or a peer sent it.}
        drill: *boolean
        unit: *maybeText
        eta: *maybeTime
        mode: *mode
        patients: {type: array, description: Those listed., items: &spooledPatient {$ref: "#/components/schemas/SpooledPatient"}}
        counted: {type: array, description: Those only counted., items: *spooledPatient}
        counts: {type: object, description: "Everyone in it, by colour.", additionalProperties: *integer}
        pediatric: {type: object, additionalProperties: *integer}
        trip: {type: string, description: The trip that the request named.}
        trip_id: {type: string, description: "An id for the trip that they turn out to be on, if any."}
        incident_id: {type: string, description: An id for the incident that they turn out to be in.}
        capacity: *anything
        about: {type: [string, "null"], description: The id in a step's path.}
        members: {<<: *strings, description: The names of all that a step sets.}
        said:
          type: object
          description: Some of their values.
          properties: {triage: *maybeColour, field_triage: *maybeColour, tag: *maybeText, acknowledged: *boolean, handed_over: *boolean, outcome: *string, alerts: *alerts, onset_at: *maybeTime, complaint: *maybeText, age: *maybeText, contaminated: {type: [boolean, "null"]}, location: *maybeText, to: *maybeText, reason: *maybeText, text: *text}
        why: {type: object, required: [code, detail], properties: {code: {type: string, description: "A problem's code, or `damaged`."}, detail: *string, patient: {type: string, description: The record that it was about.}, tag: *string}}
    SpooledPatient:
      type: object
      required: [id, triage]
      properties: {id: *string, tag: *maybeText, triage: *colour, patient: {type: string, description: The patient whom the request named.}, alerts: *alerts, onset_at: *time, complaint: *maybeText, age: *maybeText, contaminated: {type: [boolean, "null"]}, location: *maybeText}
    Problem:
      type: object
      required: [type, title, status, code, detail, errors]
      properties:
        type: *string
        title: *string
        status: *integer
        code:
          type: string
          enum: [internal, unreadable, unauthenticated, forbidden, cross_origin, sign_on_refused, not_found, method_not_allowed, wrong_state, name_taken, tag_taken, nothing_to_undo, too_large, invalid, no_patients, too_many_patients, divert_needs_authority, idempotency_key_reused, busy, too_many_guesses, database_away, spool_full, outcome_unknown, too_slow, provider_unavailable, stopping]
        detail: {type: string, description: What to do.}
        errors: {type: array, items: {$ref: "#/components/schemas/Remark"}}
    Places: {type: object, required: [red, yellow, green], properties: {red: *integer, yellow: *integer, green: *integer}}
    Estimate: {type: [object, "null"], properties: {red: *maybeInteger, yellow: *maybeInteger, green: *maybeInteger, total: *maybeInteger}}
    Ledger:
      type: object
      required: [available, offered, committed, over, inbound]
      properties:
        available: {type: integer, description: "Offered less committed, and 0 while closed."}
        left: {type: integer, description: "What would be available if the hospital were not closed. Version 0.1.0 gave none, so the history may lack it."}
        as_of_seq: {type: integer, description: "Patients count as committed if recorded after this `seq`; 0 for the preset. A region's answer and the history may lack it."}
        offered: {type: integer, description: "The last report, or the preset if there was none in 12 hours."}
        committed: {type: integer, description: Patients who took this colour since that report.}
        over: {type: integer, description: Committed beyond what was offered.}
        inbound: {type: integer, description: "Everyone on the way, whenever announced."}
    Capacity:
      type: object
      required: [hospital, drill, status, red, yellow, green, source, reported_at, stale, degraded, services, beds, note, seq]
      properties:
        hospital: {type: object, required: [id, name, trauma_center, capabilities], properties: {id: *string, name: *string, time_zone: {type: string, description: Absent where the numbers are from the radio or the plan.}, trauma_center: *boolean, capabilities: {type: array, items: *need}}}
        drill: *boolean
        status: *hospitalStatus
        reason: {<<: *maybeText, description: Why. The history may lack this and `until`.}
        until: {<<: *maybeTime, description: "When an advisory or a diversion ends by itself. For `closed` it is only a reminder, and may be past."}
        attended: {type: [boolean, "null"], description: "Whether any staff board is open and live. Null if that isn't known, as of a hospital that can't be reached or runs version 0.1.0. The history lacks it."}
        red: &ledger {$ref: "#/components/schemas/Ledger"}
        yellow: *ledger
        green: *ledger
        source: {type: string, enum: [staff, preset]}
        reported_at: {<<: *maybeTime, description: Of the colour reported longest ago.}
        stale: *boolean
        degraded: {type: boolean, description: "The database is away, and these numbers are not live."}
        services: {type: object, description: By `ct` or any need., additionalProperties: {type: string, enum: [up, limited, down]}}
        beds: {type: object, description: Free and staffed., propertyNames: *bed, additionalProperties: *integer}
        note: *maybeText
        seq: *integer
    Inquiry:
      type: object
      required: [id, drill, name, description, age, sex, inquirer, relationship, callback, asked_at, taken_by, closed_at, told]
      properties: &inquiryMembers
        <<: [*sought, *asker]
        id: *string
        drill: *boolean
        age: *maybeText
        sex: &sex {type: [string, "null"], enum: [f, m, x, null]}
        asked_at: *time
        taken_by: *string
        closed_at: *maybeTime
        told: {type: array, items: {type: object, required: [at, by, patient, tag, hospital, note], properties: {at: *time, by: *string, patient: *maybeText, tag: *maybeText, hospital: *maybeText, note: *maybeText}}}
    SearchedInquiry:
      type: object
      required: [id, drill, name, description, age, sex, inquirer, relationship, callback, asked_at, taken_by, closed_at, told, matches, also_check, left_out, hospitals]
      properties:
        <<: *inquiryMembers
        matches: &inquiryMatches {type: array, description: "This hospital's patients, the likeliest first.", items: {$ref: "#/components/schemas/InquiryMatch"}}
        also_check: {<<: *inquiryMatches, description: "Unidentified patients of that age and sex, and those whom the name fits in part, or with another age or sex."}
        left_out: {type: integer, description: How many more there were than the two lists hold.}
        hospitals: *verdicts
        warnings: *warnings
    InquiryMatch:
      type: object
      required: [id, tag, triage, status, fits, family_told_at]
      properties:
        {id: *string, tag: *maybeText, triage: *colour, status: *patientStatus, not_aboard: *boolean, eta: *maybeTime, arrived_at: *maybeTime,
         departed_at: *maybeTime, location: *maybeText, outcome: {type: [string, "null"], enum: [admitted, discharged, transferred, died, left, null]},
         to: *maybeText, name: *maybeText, other_names: *strings, birth_date: *maybeText, age: *maybeText,
         age_group: {type: [string, "null"], enum: [adult, pediatric, null]}, sex: *sex, description: *maybeText,
         fits: {type: array, items: {type: string, enum: [name, part_of_name, description, age, sex]}},
         family_told_at: {<<: *maybeTime, description: When any inquiry's family was last told of this patient.}}
    InquiryVerdict:
      description: One hospital's answer to an inquiry, which holds no identity. This hospital comes first.
      type: object
      required: [id, name, reachable, possible_match, family_phone, unidentified, limited, trouble]
      properties:
        id: *string
        name: *string
        reachable: *boolean
        possible_match: {type: [boolean, "null"], description: Null where it could not be asked.}
        family_phone: *maybeText
        unidentified: {<<: *maybeInteger, description: How many patients with no known name are of that age and sex.}
        limited: {type: boolean, description: "It runs version 0.1.0, which ignores the age and finds fewer spellings."}
        trouble: {<<: *maybeText, description: Why it could not be asked.}
    FullPatient:
      description: The whole record. Only staff and admin get its identity.
      type: object
      required: [unit, agency, mode, code, age, sex, complaint, mechanism, trauma_step, gcs, needs, alerts, onset_at, vitals,
                 tourniquet_at, contaminated, treatment, allergies, family, id, incident, drill, status, merged_into,
                 tag, earlier_tags, tag_generated, imported, placeholder, triage, field_triage, hospital_triage,
                 retriage_due_at, retriage_due, eta, overdue, announced, notified_at, acknowledged_at, arrived_at,
                 handed_over_at, departed_at, location, outcome, to, ordered_by, reason, possible_duplicates,
                 age_years, age_group]
      properties: &patientMembers
        <<: [*transport, *details, *identity]
        age: {type: [string, "null"], description: As it was typed.}
        sex: {type: [string, "null"], enum: [f, m, x, null]}
        needs: {type: array, items: *need}
        alerts: *alerts
        vitals: {type: object, properties: {pulse: *integer, respirations: *integer, systolic: *integer, diastolic: *integer, spo2: *integer}}
        id: *string
        incident: *string
        drill: *boolean
        status: *patientStatus
        merged_into: *maybeText
        tag: *maybeText
        earlier_tags: *strings
        tag_generated: *boolean
        trip: {<<: *maybeText, description: "The trip that brings or brought them. Null for a walk-in, and in old history."}
        not_aboard: {type: boolean, description: "Cancelled because their trip was empty, and staff have yet to say what became of them. A red keeps its place."}
        other_names: {<<: *strings, description: "Identity: the names of records that were merged into this one, and other names from registration. They still find it."}
        other_mrns: {<<: *strings, description: "Identity: likewise their MRNs."}
        do_not_disclose: {type: [boolean, "null"], description: "If true, no family's inquiry finds them."}
        imported: {type: boolean, description: "Known only from a paper log, and so taking no place."}
        placeholder: {type: boolean, description: Known only from a unit's counts.}
        triage: *colour
        field_triage: *maybeColour
        hospital_triage: *maybeColour
        retriage_due_at: {<<: *maybeTime, description: "15 minutes after the last colour or the arrival, while the patient waits."}
        retriage_due: *boolean
        eta: *maybeTime
        overdue: {type: boolean, description: "15 minutes past the ETA, or with none an hour past the last notification."}
        overdue_at: {<<: *maybeTime, description: When someone on the way becomes overdue.}
        announced: {type: boolean, description: "A notification is dated at or before the arrival, if there is one."}
        notified_at: *maybeTime
        acknowledged_at: *maybeTime
        arrived_at: *maybeTime
        handed_over_at: *maybeTime
        departed_at: *maybeTime
        location: *maybeText
        outcome: {type: [string, "null"], enum: [admitted, discharged, transferred, died, left, null]}
        to: {<<: *maybeText, description: Where they were diverted or departed to.}
        ordered_by: *maybeText
        reason: {<<: *maybeText, description: Why they were cancelled.}
        possible_duplicates: {<<: *strings, description: "The records that may be the same person, the likeliest first."}
        similar_tags: {<<: *strings, description: Those of `possible_duplicates` whose tag could be the same.}
        age_years: {type: [number, "null"]}
        age_group: {type: [string, "null"], enum: [adult, pediatric, null], description: "From the age, or else from the birth date."}
        unread: {<<: *anything, description: "Identity: whatever was sent and could not be used."}
        warnings: *warnings
    HandedOverPatient:
      description: What the field or a peer sees of its own patient from the handover on. It no longer changes.
      type: object
      required: [id, incident, drill, status, tag, triage, field_triage, unit, eta, overdue, announced, notified_at, acknowledged_at, arrived_at, handed_over_at]
      properties: {id: *string, incident: *string, trip: *maybeText, drill: *boolean, status: {type: string, enum: [arrived]}, tag: *maybeText, triage: *colour, field_triage: *maybeColour, unit: *maybeText, eta: *maybeTime, overdue: *boolean, announced: *boolean, notified_at: *maybeTime, acknowledged_at: *maybeTime, arrived_at: *maybeTime, handed_over_at: *maybeTime, warnings: *warnings}
    OthersPatient:
      description: What the field or a peer is told when it reports a patient who is not its own.
      type: object
      required: [id, tag, status]
      properties: {id: *string, tag: *maybeText, status: *patientStatus}
    SightedPatient:
      description: What a peer's search by tag or incident shows of those who are not its own, or whom it has handed over.
      type: object
      required: [tag, status, triage]
      properties: {tag: *maybeText, status: *patientStatus, triage: *colour}
    Patient:
      description: A patient as the caller may see them. Board, dispatch, staff and admin always get a FullPatient.
      type: object
      required: [id, tag, status]
      properties: *patientMembers
      allOf: [{anyOf: [*fullPatient, {$ref: "#/components/schemas/HandedOverPatient"}, {$ref: "#/components/schemas/OthersPatient"}]}]
    FoundPatient:
      description: A patient in a search. Only a peer gets any without an `id`.
      type: object
      required: [tag, status]
      properties: *patientMembers
      allOf: [{anyOf: [*patient, {$ref: "#/components/schemas/SightedPatient"}]}]
    Trip:
      description: One unit's one journey to this hospital.
      type: object
      required: [id, incident, drill, unit, agency, state, eta, notified_at, arrived_at, emptied_at, overdue, overdue_at, patients, not_aboard, unannounced, may_be_same_as]
      properties:
        id: *string
        incident: *string
        drill: *boolean
        unit: *maybeText
        agency: *maybeText
        state: {type: string, enum: [inbound, unloading, empty, cancelled], description: "`unloading` from its first arrival; `empty` once nobody on it is on the way."}
        eta: *maybeTime
        notified_at: {<<: *maybeTime, description: Of its first call. Null if it came unannounced.}
        arrived_at: *maybeTime
        emptied_at: {<<: *maybeTime, description: "When staff said so, or else when its last patient arrived."}
        overdue: *boolean
        overdue_at: {<<: *maybeTime, description: "While someone is on the way: 15 minutes past the ETA and the last arrival, or with no ETA an hour past the last call."}
        patients: {<<: *strings, description: "All its records, of any status but merged."}
        not_aboard: {<<: *strings, description: Those of them who are `not_aboard`.}
        unannounced: {<<: *strings, description: Those of them who came on it and match nobody in its calls.}
        may_be_same_as: {<<: *strings, description: "Trips that may be this very ambulance, to join or keep apart. For one with no unit, those that its patients are flagged with."}
        warnings: *warnings
    Incident:
      type: object
      required: [kind, location, estimate, hazards, level, id, name, drill, status, built_in, current, declared_at,
                 all_clear_at, ended_at, last_event_at, counts, plan_level, ambulances_needed, duties, positions]
      properties:
        <<: *facts
        level: {type: [string, "null"], description: The level that command has declared.}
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
          type: object
          required: [by_triage, by_status, patients, scene, tagged, units, ambulances_requested, elsewhere]
          properties:
            by_triage: *tally
            by_status: {type: object, required: [inbound, arrived, departed, diverted, cancelled], properties: {inbound: *integer, arrived: *integer, departed: *integer, diverted: *integer, cancelled: *integer}}
            patients: *integer
            scene: {description: "Listed at the scene, and counted nowhere else. `red` is of those who wait.", type: object, required: [patients, waiting, red], properties: {patients: *integer, waiting: *integer, red: *integer}}
            tagged: *integer
            units: *integer
            ambulances_requested: {type: integer, description: "ALS, BLS and air, less canceled requests."}
            elsewhere: {description: Sent from here to other hospitals., type: object, required: [patients, red, hospitals], properties: {patients: *integer, red: *integer, hospitals: *integer}}
        plan_level: *maybeText
        ambulances_needed: *maybeInteger
        duties: {type: array, description: "Those now due, and those done.", items: {type: object, required: [id, text, done, done_by, done_at, due_at], properties: {<<: *tick, due_at: *maybeTime}}}
        positions:
          type: array
          description: Those that someone holds or has worked on.
          items: {type: object, required: [id, title, holder, since, assigned_by, checklist], properties: {id: *string, title: *string, holder: *maybeText, since: *maybeTime, assigned_by: *maybeText, checklist: {type: array, items: {type: object, required: [id, text, done, done_by, done_at], properties: *tick}}}}
        warnings: *warnings
    Saying:
      description: A note or a message. Its event is in the log; its words are kept beside it, since they may name a patient.
      type: object
      required: [seq, at, actor, role, drill, text]
      properties:
        seq: *integer
        at: *time
        actor: *string
        role: *role
        drill: *boolean
        text: *maybeText
        from: {type: string, enum: [hospital, unit]}
        unit: *maybeText
        hospital: {type: string, description: "Where it was written, if at another hospital's daemon."}
        hospital_name: *string
        elsewhere: {type: boolean, description: Its unit is going only to other hospitals.}
        deliveries:
          description: One for each other hospital that is to have it. The field gets them only for its own.
          type: array
          items: {type: object, required: [hospital_name, state, use_radio, trouble], properties: {hospital_name: *string, state: {type: string, enum: [queued, delivered, rejected, dropped, radio]}, use_radio: *boolean, trouble: *maybeText}}
        warnings: *warnings
    ResourceRequest:
      type: object
      required: [staging, channel, patients, hazards, id, incident, drill, status, quantity, filled, type, item, eta, asked_by, asked_at, filled_at]
      properties:
        <<: *requestParts
        id: *string
        incident: *string
        drill: *boolean
        status: *requestStatus
        quantity: *integer
        filled: *integer
        type: *requestType
        item: *maybeText
        eta: *maybeTime
        asked_by: *string
        asked_at: *time
        filled_at: *maybeTime
        warnings: *warnings
    Plan:
      type: object
      required: [id, title, level_word, declared_levels, poll_deadline_seconds, precommitment, ambulances, levels, roster, destinations, duties, positions]
      properties:
        id: *maybeText
        title: *maybeText
        level_word: *string
        declared_levels: *boolean
        poll_deadline_seconds: *integer
        precommitment: {description: This hospital's., anyOf: [*places, {type: "null"}]}
        ambulances: {type: object, required: [base, per_level, red_per_ambulance], properties: {base: *integer, per_level: *integer, red_per_ambulance: *maybeInteger}}
        levels:
          type: array
          items:
            type: object
            required: [name, from, ambulances]
            properties:
              name: *string
              from: &threshold {type: object, required: [patients, units, requested, hospitals, tags], properties: {patients: *maybeInteger, units: *maybeInteger, requested: *maybeInteger, hospitals: *maybeInteger, tags: *boolean}}
              ambulances: *maybeInteger
        roster: {type: array, items: {type: object, required: [id, name, trauma_center, preset, capabilities], properties: {id: *string, name: *string, trauma_center: *boolean, preset: *places, capabilities: *strings}}}
        destinations:
          type: array
          items:
            type: object
            required: [from_level, red, yellow, green, trauma_priority]
            properties:
              from_level: *maybeText
              red: &steps {type: array, description: "For trauma steps 1 to 4, and for none.", items: {type: string, enum: [trauma, prefer, consider, other, any]}}
              yellow: *steps
              green: *steps
              trauma_priority: *strings
        duties:
          type: array
          items: {type: object, required: [id, text, from_level, from, after, within_minutes, within_business_days], properties: {id: *string, text: *string, from_level: *maybeText, from: *threshold, after: {type: string, enum: [declaration, end]}, within_minutes: *maybeInteger, within_business_days: *maybeInteger}}
        positions: {type: array, items: {type: object, required: [id, title, checklist], properties: {id: *string, title: *string, checklist: {type: array, items: {type: object, required: [id, text], properties: {id: *string, text: *string}}}}}}
    Poll:
      type: object
      required: [id, incident, incident_name, drill, state, answer, source, opened_at, deadline, answered_at, late, capacity]
      properties:
        id: *string
        incident: *string
        incident_name: *string
        drill: *boolean
        state: *pollState
        answer: {<<: *places, description: "What is available while waiting, and then fixed. 0 while the hospital is closed."}
        source: {type: string, enum: [standing, staff, precommitment]}
        opened_at: *time
        deadline: *time
        answered_at: *maybeTime
        late: *boolean
        capacity: *capacity
        warnings: *warnings
    RegionHospital:
      type: object
      required: [id, name, own, radio, reachable, known_from, precommitted, heard_at, trouble, older, capacity]
      properties: &regionMembers
        id: *string
        name: *string
        own: *boolean
        radio: {type: boolean, description: It has no daemon.}
        older: {type: boolean, description: It runs version 0.1.0.}
        reachable: *boolean
        known_from: {type: string, enum: [live, last_heard, radio, plan]}
        precommitted: {type: boolean, description: "It let a poll time out, so the places in `capacity` are the plan's pre-commitment."}
        heard_at: *maybeTime
        trouble: *maybeText
        capacity: *capacity
        warnings: *warnings
    RegionPollHeading:
      type: object
      required: [id, incident, incident_name, drill, opened_at, deadline]
      properties: &pollHeading {id: *string, incident: *string, incident_name: *string, drill: *boolean, opened_at: *time, deadline: *time}
    RegionPoll:
      type: object
      required: [id, incident, incident_name, drill, opened_at, deadline, total, hospitals]
      properties:
        <<: *pollHeading
        total: *places
        warnings: *warnings
        hospitals:
          type: array
          items:
            type: object
            required: [id, name, own, radio, reachable, known_from, precommitted, heard_at, trouble, older, capacity, asked, state, answer, source, answered_at, late, sent]
            properties:
              <<: *regionMembers
              asked: {type: boolean, description: The poll has reached its daemon.}
              state: *pollState
              answer: *places
              source: {type: string, enum: [standing, staff, precommitment, radio, last_heard, plan]}
              answered_at: *maybeTime
              late: *boolean
              sent: *places
    Delivery:
      type: object
      required: [id, hospital, state, queued, sent_at, delivered_at, use_radio, radioed, trouble]
      properties: &deliveryMembers
        id: *string
        hospital: *string
        state: {type: string, enum: [queued, delivered, rejected, dropped, radio]}
        queued: *boolean
        sent_at: *time
        delivered_at: *maybeTime
        use_radio: {type: boolean, description: "It was rejected, has no daemon to go to, is 30 seconds late, or has an alert that a hospital of version 0.1.0 can't sound."}
        radioed: *boolean
        trouble: *maybeText
    RegionNotification:
      type: object
      required: [id, hospital, state, queued, sent_at, delivered_at, use_radio, radioed, trouble, incident, warnings, patients]
      properties: {<<: *deliveryMembers, incident: *string, warnings: *warnings, patients: *transports}
    Scene:
      type: object
      required: [patients, sent, units]
      properties:
        patients: {<<: *scenePatients, description: "Those who wait, and those who have an outcome."}
        sent: {<<: *scenePatients, description: Those who have left.}
        units:
          description: The ambulances of the last 12 hours' transport log, each with its latest trip. The one that left first is first.
          type: array
          items: {type: object, required: [unit, carried, hospital, hospital_name, sent_at, on_the_way], properties: {unit: *string, carried: {type: integer, description: "Patients, on all its trips."}, hospital: *string, hospital_name: *string, sent_at: *time, on_the_way: *boolean}}
    ScenePatient:
      type: object
      required: [id, other_ids, number, incident, drill, listed_at, tag, triage, status, outcome, hospital, transport, sent]
      properties:
        <<: *details
        id: *string
        other_ids: {<<: *strings, description: Those that other consoles gave the same person. Each names them too.}
        number: {type: integer, description: "Their place in the incident's list, to tell the untagged apart."}
        incident: *string
        drill: *boolean
        listed_at: *time
        tag: *maybeText
        triage: *colour
        status: {type: string, enum: [waiting, stayed, sent, removed], description: "`stayed` has an `outcome`."}
        outcome: *sceneOutcome
        hospital: *plannedHospital
        transport: {type: [string, "null"], description: Their row of the transport log. Someone who was announced straight to this hospital has none.}
        sent: {type: [object, "null"], required: [hospital, hospital_name, unit], properties: {hospital: *string, hospital_name: *string, unit: *maybeText}}
    Aboard:
      description: As much of a transport as the crew needs who did not send it.
      type: object
      required: [id, incident, drill, hospital, hospital_name, sent_at, tag, triage, progress, location, arrived_at, turned_away, news]
      properties: &aboard
        id: *string
        incident: *string
        drill: *boolean
        hospital: *string
        hospital_name: *string
        sent_at: *time
        tag: {type: [string, "null"], description: It follows a re-tag at their hospital.}
        triage: *colour
        progress: {type: string, enum: [queued, delivered, seen, arrived, not_aboard], description: "`not_aboard`: their hospital no longer expects them, and they did not arrive."}
        location: {type: [string, "null"], description: Where their hospital wants them. Null after the handover.}
        arrived_at: *maybeTime
        turned_away: {type: [string, "null"], enum: [diverted, cancelled, null], description: "With `not_aboard`, if that hospital's staff recorded this, and not an empty ambulance."}
        news:
          description: Whether `progress` is live. Null while their hospital's daemon doesn't have them, or if it has no daemon.
          type: [object, "null"]
          required: [behind, heard_at, trouble, older]
          properties: {behind: *boolean, heard_at: *maybeTime, trouble: *maybeText, older: {type: boolean, description: It runs version 0.1.0.}}
    Transport:
      type: object
      required: [id, incident, drill, hospital, hospital_name, status, diverted_to, sent_at, tag, triage, place, age, complaint, alerts, onset_at, unit, eta, delivery, transfer_of, progress, location, arrived_at, turned_away, news]
      properties:
        <<: *aboard
        status: {type: string, enum: [sent, diverted, cancelled]}
        diverted_to: *maybeText
        transfer_of: {type: [string, "null"], description: "This hospital's patient, if they were transferred from here."}
        place: {type: [string, "null"], enum: [red, yellow, green, null], description: The kind of place that they take.}
        age: *maybeText
        complaint: *maybeText
        alerts: *alerts
        onset_at: *maybeTime
        unit: *maybeText
        eta: *maybeTime
        delivery: {description: Of the latest word about them., anyOf: [{$ref: "#/components/schemas/Delivery"}, {type: "null"}]}
    RegionMatch:
      type: object
      required: [hospital, tag, status, triage, from_log]
      properties: {hospital: *string, tag: *maybeText, status: *patientStatus, triage: *colour, from_log: {type: boolean, description: Known only from the transport log.}}
    Event:
      type: object
      required: [seq, type, at, recorded_at, summary, actor, role, drill, incident, patient, data]
      properties:
        seq: *integer
        type: &eventType
          type: string
          enum: [capacity.reported, poll.opened, poll.confirmed, poll.timed_out,
                 patient.notified, patient.arrived, patient.rescanned, patient.retriaged, patient.retagged, patient.updated,
                 patient.moved, patient.acknowledged, patient.unacknowledged, patient.handed_over, patient.handover_undone,
                 patient.diverted, patient.cancelled, patient.departed, patient.merged, patient.absorbed, patient.kept_apart, patient.undone, patient.family_told,
                 registration.doubted, registration.settled,
                 trip.emptied, trip.cancelled, trip.updated, trip.joined, trip.kept_apart, trip.undone,
                 incident.declared, incident.updated, incident.all_clear, incident.closed, incident.cancelled, incident.reopened,
                 incident.merged, incident.absorbed, incident.noted, message.sent, incident.imported, review.updated,
                 duty.done, duty.reopened, position.taken, position.vacated, position.checked, position.unchecked,
                 request.asked, request.ordered, request.filled, request.cancelled, request.updated,
                 region.polled, region.radio_reported, scene.listed, scene.updated, outbox.rejected, outbox.resent, clock.jumped, outbox.dropped,
                 transport.sent, transport.updated, transport.delivered, transport.diverted, transport.cancelled, transport.radioed,
                 transport.progressed,
                 inquiry.opened, inquiry.updated, inquiry.answered, inquiry.closed, inquiry.reopened, inquiry.erased,
                 identity.erased, token.created, token.revoked, user.created, user.updated, user.removed, log.rewound, session.started, session.ended,
                 locations.changed]
        at: *time
        recorded_at: *time
        summary: {type: string, description: In a sentence for people. Its wording may change.}
        actor: *string
        role: {type: [string, "null"]}
        drill: *boolean
        incident: *maybeText
        patient: *maybeText
        data:
          <<: *anything
          description: |
            Never identity, or free text about a patient. A patient's event has their `tag`, `triage`, `status`, `unit` and `trip`
            afterwards, and under `reported` what the request said; with any alert also `alerts`, and `new_alerts` for those that
            this event raised. `capacity.reported` has `lapsed` when an advisory or a diversion ended by itself. A trip's event has `trip` and `unit`; `trip.emptied` also
            has `by_counts` if the daemon emptied it, because as many had come as were counted.
    Heartbeat: {type: object, required: [seq, now, degraded], properties: {seq: {type: integer, description: The head of the log.}, now: *time, degraded: {type: boolean, description: The database is unavailable.}, rewound_at: {type: string, format: date-time, description: "When the log last went back, if it ever has. When this changes, read everything afresh."}}}
    Events:
      type: object
      required: [events]
      properties:
        events: {type: array, items: {$ref: "#/components/schemas/Event"}}
        seq: {type: integer, description: The head of the log.}
        undoable: {type: [string, "null"], description: "In a patient's story, for staff: the step that an undo would take back."}
        texts: {type: object, additionalProperties: *anything, description: "By `seq`: the free text and identity that came with each event."}
    Session:
      type: object
      required: [id, name, role, with_password, may_send, hospital, now, version]
      properties: {id: *string, name: *string, role: *role, with_password: *boolean, may_send: {type: boolean, description: There are other hospitals that this credential may send to.}, hospital: {type: object, required: [id, name, time_zone, offload_minutes], properties: {id: *string, name: *string, time_zone: *string, offload_minutes: {type: integer, description: The standard for offload.}}}, now: *time, version: *string}
    Report:
      description: The manual's page on the review defines each measure. One with no data is null.
      type: object
      required: [patients, arrived, diverted, never_arrived, notice_minutes, offload_minutes, incident, from, to,
                 on_the_way, unannounced, by_triage, outcomes, first_arrival_at, last_arrival_at, peak_15_min, peak_60_min,
                 eta_error_minutes, over_triage, under_triage, critical_mortality, minutes_over_capacity, polls,
                 by_unit, arrivals_over_time, places_over_time, still_expected, timeline, log]
      properties:
        <<: &unitFigures
          patients: *integer
          arrived: *integer
          diverted: *integer
          never_arrived: *integer
          notice_minutes: &spread {type: [object, "null"], required: [median, p90, of], properties: {median: {type: number}, p90: {type: number}, of: *integer}}
          offload_minutes: *spread
        incident: {$ref: "#/components/schemas/Incident"}
        from: *time
        to: *time
        on_the_way: {type: integer, description: "Those of `never_arrived` who may yet come: there was word of them in the last 12 hours, and the incident is active, or all clear and they are not overdue."}
        unannounced: *integer
        by_triage: *tally
        outcomes: {type: object, required: [admitted, discharged, transferred, died, left], properties: {admitted: *integer, discharged: *integer, transferred: *integer, died: *integer, left: *integer}}
        first_arrival_at: *maybeTime
        last_arrival_at: *maybeTime
        peak_15_min: *maybeInteger
        peak_60_min: *maybeInteger
        eta_error_minutes: *spread
        over_triage: &share {type: [object, "null"], required: [count, of], properties: {count: *integer, of: *integer}}
        under_triage: *share
        critical_mortality: *share
        minutes_over_capacity: {type: [object, "null"], required: [red, yellow, green], properties: {red: {type: number}, yellow: {type: number}, green: {type: number}}}
        polls: {type: array, items: {type: object, required: [id, opened_at, state, source, late, answer, seconds_to_answer], properties: {id: *string, opened_at: *time, state: *pollState, source: *string, late: *boolean, answer: {anyOf: [*places, {type: "null"}]}, seconds_to_answer: {type: [number, "null"]}}}}
        by_unit: {type: array, items: {type: object, required: [patients, arrived, diverted, never_arrived, notice_minutes, offload_minutes, unit], properties: {<<: *unitFigures, unit: *string}}}
        arrivals_over_time: {type: object, required: [step_minutes, steps], properties: {step_minutes: *integer, steps: {type: array, items: {type: object, required: [red, yellow, green, gray, black, unknown, at], properties: {<<: *tallied, at: *time}}}}}
        places_over_time: {type: array, items: {type: object, required: [at, red, yellow, green], properties: {at: *time, red: &placesUsed {type: object, required: [offered, committed], properties: {offered: *integer, committed: *integer}}, yellow: *placesUsed, green: *placesUsed}}}
        still_expected: {type: array, description: "Announced, and not arrived: the first 1,000.", items: {type: object, required: [on_the_way, id, tag, status, triage, unit, eta, notified_at, possible_duplicates], properties: {id: *string, tag: *maybeText, status: *patientStatus, triage: *colour, unit: *maybeText, eta: *maybeTime, notified_at: *maybeTime, possible_duplicates: *strings, on_the_way: *boolean}}}
        timeline: {type: array, description: "The first 1,000 events that are not about one patient.", items: {type: object, required: [seq, at, actor, text], properties: {seq: *integer, at: *time, actor: *string, text: *string}}}
        log: {type: object, required: [seq, hash], properties: {seq: *integer, hash: *string}}
    Offload:
      type: object
      required: [count, not_handed_over, median_minutes, p90_minutes, within, share_within, standard_minutes, by_day, by_unit]
      properties:
        <<: &offloadFigures
          count: {type: integer, description: Patients who were handed over. The figures are of these.}
          not_handed_over: {type: integer, description: "Those who came with a crew, and have no handover on record."}
          median_minutes: {type: [number, "null"]}
          p90_minutes: {type: [number, "null"], description: "The 90th percentile, interpolated as in a spreadsheet."}
          within: {type: integer, description: Those handed over in no more than the standard.}
          share_within: {type: [number, "null"], minimum: 0, maximum: 1}
        standard_minutes: *integer
        by_day: {type: array, description: Oldest first., items: {type: object, required: [count, not_handed_over, median_minutes, p90_minutes, within, share_within, day], properties: {<<: *offloadFigures, day: {type: string, format: date}}}}
        by_unit: {type: array, description: The busiest first. Spellings of one unit count together., items: {type: object, required: [count, not_handed_over, median_minutes, p90_minutes, within, share_within, unit], properties: {<<: *offloadFigures, unit: *maybeText}}}
    CountyTally:
      description: People, each counted once, where they were last known to be and by their present color.
      type: object
      required: [patients, by_triage, by_origin, outcomes]
      properties: &countyTally
        patients: *integer
        by_triage: *tally
        by_origin:
          description: "How they came there: by a transport log, announced straight to the hospital, unannounced, or from another hospital. Those at the scene are in none."
          type: object
          required: [sent, announced, unannounced, transfer, unknown]
          properties: {sent: *integer, announced: *integer, unannounced: *integer, transfer: *integer, unknown: *integer}
        outcomes:
          type: array
          items:
            type: object
            required: [outcome, text, patients, by_triage]
            properties:
              outcome: {type: string, enum: [on_the_way, unknown, never_came, diverted, arrived, in_department, admitted, discharged, transferred, left, died, departed, at_scene, dead, refused, released]}
              text: *string
              patients: *integer
              by_triage: *tally
    CountyHospital:
      type: object
      required: [id, name, own, radio, reachable, known_from, trouble, sent, arrived, moved_on, load, offered, offered_source, over, patients, by_triage, by_origin, outcomes]
      properties:
        <<: *countyTally
        id: *string
        name: *string
        own: *boolean
        radio: *boolean
        reachable: {type: boolean, description: It answered for this report.}
        known_from: {type: string, enum: [hospital, older_version, log], description: "With `log`, every figure is only what the transport log knows."}
        trouble: *maybeText
        sent: {type: integer, description: "From the scene, by a transport log, and not diverted or cancelled there since."}
        arrived: {<<: *maybeInteger, description: "Reached its door, wherever they are now. Null for a hospital with no daemon."}
        moved_on: {type: integer, description: Those of `arrived` who are counted at another hospital.}
        load: {<<: *places, description: Those who arrived or are still expected.}
        offered: &maybePlaces {type: [object, "null"], required: [red, yellow, green], properties: {red: *integer, yellow: *integer, green: *integer}}
        offered_source: {type: [string, "null"], enum: [staff, radio, precommitment, standing, plan, null]}
        over: *maybePlaces
    CountyNote:
      description: What the figures lack, or may have wrong.
      type: object
      required: [code, hospital, detail]
      properties:
        code: {type: string, enum: [not_asked, by_radio, older_version, cut_short, possible_duplicates, matched_without_tag, not_found_there]}
        hospital: *string
        detail: *string
    CountyReport:
      description: "`patients` is the sum of those of `hospitals`, `other_destinations` and `scene`."
      type: object
      required: [incident, as_of, patients, by_triage, by_origin, outcomes, sent, all_tagged, hospitals, other_destinations, scene, unreachable, notes, polls]
      properties:
        <<: *countyTally
        incident: {$ref: "#/components/schemas/Incident"}
        as_of: *time
        sent: *integer
        all_tagged: {type: [boolean, "null"], description: Whether everyone who came with a crew had a tag and a color. Null if that isn't known.}
        hospitals: {type: array, items: {$ref: "#/components/schemas/CountyHospital"}}
        other_destinations: {type: array, items: {type: object, required: [name, patients, by_triage, by_origin, outcomes], properties: {<<: *countyTally, name: *string}}}
        scene: {$ref: "#/components/schemas/CountyTally"}
        unreachable: {<<: *strings, description: The hospitals with a daemon that could not be asked.}
        notes: &countyNotes {type: array, items: {$ref: "#/components/schemas/CountyNote"}}
        polls: {type: array, items: {$ref: "#/components/schemas/RegionPollHeading"}}
    CountyShare:
      type: object
      required: [drill, offer, records]
      properties:
        drill: *boolean
        offer: {type: [object, "null"], required: [source, places], properties: {source: {type: string, enum: [staff, precommitment, standing]}, places: *places}}
        records:
          description: This hospital's patients, its transport log, and those still on its scene list.
          type: array
          items:
            type: object
            required: [kind, ids, tags, triage, outcome, first_at, at]
            properties:
              kind: {type: string, enum: [patient, transport, scene]}
              hospital: *string
              hospital_name: *string
              ids: {<<: *strings, description: Those that the hospital has known them by.}
              tags: *strings
              made_up: {type: boolean, description: Their only tag is a generated one.}
              triage: *colour
              outcome: {type: string, description: "As in the report; or `cancelled`; or, of a transport that was diverted or cancelled, `withdrawing` until its hospital knows and then `withdrawn`."}
              destination: {type: string, description: The hospital that they were diverted or transferred to.}
              origin: {type: string, enum: [sent, announced, unannounced, transfer]}
              unit_key: *string
              tagged: *boolean
              flagged: {type: boolean, description: As a possible duplicate.}
              first_at: *time
              at: *time
    Finding:
      type: object
      required: [id, incident, incident_name, text, owner, due, status, overdue, added_by, added_at, closed_at]
      properties: {id: *string, incident: *string, incident_name: *string, text: *string, owner: *string, due: *day, status: *findingStatus, overdue: *boolean, added_by: *string, added_at: *time, closed_at: *maybeTime}
    Review:
      type: object
      required: [incident, date, commander, location, level, patients, due_at, deviations, questions, notes, findings]
      properties:
        notes: *countyNotes
        findings: *findings
        incident: *string
        date: *time
        commander: *maybeText
        location: *maybeText
        level: *maybeText
        patients: *integer
        due_at: *maybeTime
        deviations: *maybeText
        questions: {type: array, items: {type: object, required: [id, text, applies, answer, source], properties: {id: *string, text: *string, applies: *boolean, answer: {type: [boolean, "null"]}, source: {type: [string, "null"], enum: [log, person, null]}}}}
    Guide:
      description: A question with its answers, or a colour with its reason.
      oneOf:
        - {type: object, required: [question, answers], properties: {question: *string, answers: {type: array, items: {type: object, required: [label, next], properties: {label: *string, next: *guide}}}}}
        - {type: object, required: [triage, reason], properties: {triage: *colour, reason: *string}}
    User: {type: object, required: [id, user, name, role, issuer, subject, disabled, created_at], properties: {issuer: {<<: *maybeText, description: "The provider of single sign-on, or null for a local user."}, subject: {<<: *maybeText, description: Their id there.}, disabled: *boolean, id: *string, user: *string, name: *string, role: *role, created_at: *time}}
    AuditEntry:
      type: object
      required: [at, actor, role, credential, action, patients]
      properties:
        at: *time
        actor: *string
        role: {anyOf: [*role, {type: string, enum: [none]}], description: "`none` for an unknown name, and for what is done on the daemon's machine."}
        credential: {type: string, description: "All zeros where the role is `none`."}
        action: *string
        patients: *strings
        about: {type: string, description: The user or device that was changed.}
        about_role: *role
        new_password: *boolean
        address: {type: string, description: "Where a sign-in came from, or the last of several failures."}
        reason: {type: string, description: "Why a single sign-on failed, or the last of several."}
        times: {type: integer, description: How many failures this stands for.}
    Token:
      type: object
      required: [id, name, role, created_at, expires_at]
      properties: {id: *string, name: *string, role: *role, created_at: *time, expires_at: *maybeTime, unit: *maybeText, token: *maybeText, warnings: *warnings}
