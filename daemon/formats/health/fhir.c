#include "base/clock.h"
#include "base/memory.h"
#include "base/secret.h"
#include "base/text.h"
#include "domain/colour.h"
#include "formats/health/standards.h"

#include <string.h>

#define OURS "urn:intaked:"
#define HL7_CODES "http://terminology.hl7.org/CodeSystem/"
#define LOINC "http://loinc.org"

static json_t *coding(const char *system, const char *code)
{
    return json_pack("{ss ss}", "system", system, "code", code);
}

static json_t *concept(const char *system, const char *code)
{
    return json_pack("{s[o]}", "coding", coding(system, code));
}

static json_t *new_bundle(int64_t now)
{
    return json_pack("{ss ss ss}", "resourceType", "Bundle", "type", "collection", "timestamp",
                     clock_format(now).text);
}

/* Takes the resource, and returns a new reference to it. Its id is the same each time for the same `subject`.
 */
static json_t *add_entry(json_t *bundle, json_t *resource, const char *subject, bool drill)
{
    auto_free char *seed = xformat("%s %s %d", json_text(resource, "resourceType"), subject, drill);
    struct hex256 digest = secret_digest_text(seed);
    const char *hex = digest.text;
    auto_free char *url =
        xformat("urn:uuid:%.8s-%.4s-8%.3s-8%.3s-%.12s", hex, hex + 8, hex + 12, hex + 15, hex + 18);
    json_set_text(resource, "id", url + strlen("urn:uuid:"));
    if (drill)
        json_array_append_new(json_list(json_child(resource, "meta"), "security"),
                              coding(HL7_CODES "v3-ActReason", "HTEST"));
    json_array_append_new(json_list(bundle, "entry"),
                          json_pack("{ss so}", "fullUrl", url, "resource", resource));
    return json_pack("{ss}", "reference", url);
}

static void add_group(json_t *report, json_t *code, int64_t count)
{
    json_array_append_new(json_list(report, "group"),
                          json_pack("{so s[{so sI}]}", "code", code, "population", "code",
                                    concept(HL7_CODES "measure-population", "initial-population"), "count",
                                    (json_int_t)count));
}

static void add_groups(json_t *report, const json_t *capacity)
{
    const json_t *beds = json_object_get(capacity, "beds");
    for (const struct bed_type *type = BED_CODES; type->key; type++)
        if (json_object_get(beds, type->key))
            add_group(report, type->loinc ? concept(LOINC, type->loinc) : concept(OURS "beds", type->key),
                      json_int(beds, type->key));
    for (enum colour colour = RED; colour <= GREEN; colour++)
        add_group(report, concept(OURS "places", colour_name(colour)),
                  json_int(json_object_get(capacity, colour_name(colour)), "available"));
}

static void add_extension(json_t *resource, const char *url, const char *type, const char *text)
{
    auto_free char *value = text_one_line(text ? text : "");
    if (*value)
        json_array_append_new(json_list(resource, "extension"),
                              json_pack("{ss ss}", "url", url, type, value));
}

/* FHIR has no member for a diversion, so it is said in extensions, and in words for a reader that skips
 * those. */
static json_t *with_status(json_t *resource, const json_t *capacity)
{
    if (!json_text_is(capacity, "status", "open")) {
        add_extension(resource, OURS "status", "valueCode", json_text(capacity, "status"));
        add_extension(resource, OURS "status-reason", "valueString", json_text(capacity, "reason"));
        add_extension(resource, OURS "status-until", "valueDateTime", json_text(capacity, "until"));
    }
    return resource;
}

static json_t *location_of(const json_t *capacity, const char *name, json_t *organization)
{
    static const char *const descriptions[][2] = {
        {"advisory", "On advisory."}, {"divert", "On diversion."}, {"closed", "Closed."}, {0}};
    return with_status(
        json_pack("{ss ss ss ss* s[o] so}", "resourceType", "Location", "status",
                  json_text_is(capacity, "status", "closed") ? "suspended" : "active", "name", name,
                  "description", text_lookup(descriptions, json_text(capacity, "status")), "type",
                  concept(HL7_CODES "v3-RoleCode", "HOSP"), "managingOrganization", json_copy(organization)),
        capacity);
}

json_t *fhir_capacity(const json_t *capacity, int64_t now)
{
    const json_t *hospital = json_object_get(capacity, "hospital");
    const char *id = json_text(hospital, "id"), *name = json_text(hospital, "name"),
               *reported = json_text(capacity, "reported_at");
    bool drill = json_flag(capacity, "drill");
    json_t *bundle = new_bundle(now);
    json_auto_t *organization =
        add_entry(bundle,
                  json_pack("{ss s[{ss ss}] ss}", "resourceType", "Organization", "identifier", "system",
                            OURS "hospital", "value", id, "name", name),
                  id, drill);
    json_t *location = add_entry(bundle, location_of(capacity, name, organization), id, drill);
    struct time_text time = clock_format(now);
    json_t *report = json_pack("{ss ss ss ss so sO ss s{ss ss}}", "resourceType", "MeasureReport", "status",
                               "complete", "type", "individual", "measure", OURS "measure:capacity",
                               "subject", location, "reporter", organization, "date", time.text, "period",
                               "start", reported ? reported : time.text, "end", time.text);
    auto_free char *caveats = capacity_caveats(capacity);
    add_extension(report, OURS "caveat", "valueString", caveats);
    add_groups(with_status(report, capacity), capacity);
    json_decref(add_entry(bundle, report, id, drill));
    return bundle;
}

/* Wraps a member in [{name: …}], if the patient has it. FHIR allows no empty text and no control character.
 */
static json_t *listed_text(const json_t *patient, const char *member, const char *name)
{
    auto_free char *text = text_one_line(json_text(patient, member) ? json_text(patient, member) : "");
    return *text ? json_pack("[{ss}]", name, text) : NULL;
}

static json_t *person_of(const json_t *patient, const char *hospital_id)
{
    static const char *const genders[][2] = {{"f", "female"}, {"m", "male"}, {"x", "other"}, {0}};
    const char *gender = text_lookup(genders, json_text(patient, "sex"));
    json_t *person = json_pack(
        "{ss so* ss ss* so* so*}", "resourceType", "Patient", "name", listed_text(patient, "name", "text"),
        "gender", gender ? gender : "unknown", "birthDate", json_text(patient, "birth_date"), "address",
        listed_text(patient, "address", "text"), "telecom", listed_text(patient, "phone", "value"));
    if (json_object_get(person, "telecom"))
        json_set_text(json_array_get(json_object_get(person, "telecom"), 0), "system", "phone");
    if (json_text_is(patient, "outcome", "died") || json_text_is(patient, "triage", "black"))
        json_object_set_new(person, "deceasedBoolean", json_true());
    if (json_text_is(patient, "status", "merged"))
        json_object_set_new(person, "active", json_false());

    json_t *identifiers = json_list(person, "identifier"), *tag;
    if (json_text(patient, "tag"))
        json_array_append_new(identifiers,
                              json_pack("{ss ss}", "system", OURS "tag", "value", json_text(patient, "tag")));
    size_t i;
    json_array_foreach (json_object_get(patient, "earlier_tags"), i, tag)
        json_array_append_new(identifiers, json_pack("{ss ss ss}", "use", "old", "system", OURS "tag",
                                                     "value", json_string_value(tag)));
    if (json_text(patient, "mrn"))
        json_array_append_new(identifiers,
                              json_pack("{so ss+ ss}", "type", concept(HL7_CODES "v2-0203", "MR"), "system",
                                        OURS "mrn:", hospital_id, "value", json_text(patient, "mrn")));
    json_array_append_new(identifiers,
                          json_pack("{ss ss}", "system", OURS "patient", "value", json_text(patient, "id")));
    return person;
}

static json_t *encounter_of(const json_t *patient, json_t *subject)
{
    static const char *const statuses[][2] = {{"inbound", "planned"},
                                              {"arrived", "arrived"},
                                              {"departed", "finished"},
                                              {"diverted", "cancelled"},
                                              {"cancelled", "cancelled"},
                                              {"merged", "entered-in-error"},
                                              {0}};
    json_t *encounter = json_pack("{ss ss so so so*}", "resourceType", "Encounter", "status",
                                  text_lookup(statuses, json_text(patient, "status")), "class",
                                  coding(HL7_CODES "v3-ActCode", "EMER"), "subject", json_copy(subject),
                                  "reasonCode", listed_text(patient, "complaint", "text"));
    if (json_text(patient, "arrived_at"))
        json_object_set_new(encounter, "period",
                            json_pack("{ss ss*}", "start", json_text(patient, "arrived_at"), "end",
                                      json_text(patient, "departed_at")));
    if (json_text(patient, "outcome"))
        json_object_set_new(json_child(encounter, "hospitalization"), "dischargeDisposition",
                            concept(OURS "outcome", json_text(patient, "outcome")));
    return encounter;
}

json_t *fhir_patient(const json_t *patient, const char *hospital_id, int64_t now)
{
    const char *id = json_text(patient, "id"), *colour = json_text(patient, "triage");
    bool drill = json_flag(patient, "drill");
    json_t *bundle = new_bundle(now);
    json_t *subject = add_entry(bundle, person_of(patient, hospital_id), id, drill);
    json_t *encounter = add_entry(bundle, encounter_of(patient, subject), id, drill);
    json_t *triage = json_pack("{ss ss so so so}", "resourceType", "Observation", "status", "final", "code",
                               concept(LOINC, "11283-9"), "subject", subject, "encounter", encounter);
    if (colour && strcmp(colour, "unknown") != 0)
        json_object_set_new(triage, "valueCodeableConcept", concept(OURS "triage", colour));
    else
        json_object_set_new(triage, "dataAbsentReason", concept(HL7_CODES "data-absent-reason", "unknown"));
    json_decref(add_entry(bundle, triage, id, drill));
    return bundle;
}
