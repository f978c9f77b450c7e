#include "config/plan_file.h"

#include "base/assets.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/fields.h"
#include "domain/vocabulary.h"

#include <stdlib.h>
#include <string.h>

#define FOLDER "config/plans/"
#define CHECK_PREFIX "check."

static char *field_level(const struct parsing *parsing)
{
    *(int *)parsing->out =
        strcasecmp(parsing->text, "any") ? plan_rank_of(parsing->context, parsing->text) : 1;
    return *(int *)parsing->out ? NULL : xstrdup("a level of this plan, or any");
}

/* A bool: false for the first of two words. */
static char *field_either(const struct parsing *parsing)
{
    int index = text_index(parsing->field->words, parsing->text);
    *(bool *)parsing->out = index == 1;
    return index < 0 ? text_choices(parsing->field->words) : NULL;
}

static char *field_delay(const struct parsing *parsing)
{
    static const char *const units[] = {"minute", "minutes",     "hour",         "hours", "day",
                                        "days",   "businessday", "businessdays", NULL};
    static const int64_t durations[] = {MINUTE, HOUR, DAY, 0};
    auto_free char *key = text_key(parsing->text);
    char *unit;
    long count = strtol(key, &unit, 10);
    int index = text_index(units, unit);
    if (index < 0 || count < 1 || count > 999)
        return xstrdup("1–999 minutes, hours, days or business days");
    int64_t each = durations[index / 2];
    *(struct delay *)parsing->out = (struct delay){count * each, each ? 0 : (int)count};
    return NULL;
}

static char *field_steps(const struct parsing *parsing)
{
    const char *const *words;
    struct parsing as_words = *parsing;
    as_words.out = (void *)&words;
    char *expected = field_words(&as_words);
    if (expected)
        return expected;
    int count = 0;
    while (words[count])
        count++;
    if (count != 1 && count != TRAUMA_STEPS)
        return xstrdup("one word, or five: for trauma steps 1 to 4, and for none");
    for (int step = 0; step < TRAUMA_STEPS; step++)
        ((enum destination *)parsing->out)[step] = text_index(DESTINATIONS, words[count == 1 ? 0 : step]);
    return NULL;
}

static const char *const level_kinds[] = {"counted", "declared", NULL};
static const char *const duty_starts[] = {"declaration", "end", NULL};

// clang-format off
#define THRESHOLD_FIELDS(type) \
    {"from_patients", field_integer, offsetof(type, from.patients), NULL, 1, 9999}, \
    {"from_units", field_integer, offsetof(type, from.units), NULL, 1, 9999}, \
    {"from_requested", field_integer, offsetof(type, from.requested), NULL, 1, 9999}, \
    {"from_hospitals", field_integer, offsetof(type, from.hospitals), NULL, 2, 9999}, \
    {"with_tags", field_boolean, offsetof(type, from.tags_in_use)}
// clang-format on

struct heading {
    struct plan plan;
    const char *include;
};

static const struct field plan_fields[] = {
    {"title", field_text, offsetof(struct heading, plan.title), FIELD_REQUIRED},
    {"include", field_text, offsetof(struct heading, include)},
    {"levels", field_either, offsetof(struct heading, plan.declared_levels), .words = level_kinds},
    {"review_within", field_delay, offsetof(struct heading, plan.review_within)},
    {"level_word", field_text, offsetof(struct heading, plan.level_word)},
    {"poll_deadline_seconds", field_integer, offsetof(struct heading, plan.poll_deadline_seconds), NULL, 1,
     86400},
    {0},
};

static const struct field ambulance_fields[] = {
    {"base", field_integer, offsetof(struct plan, ambulances_base), NULL, 0, 999},
    {"per_level", field_integer, offsetof(struct plan, ambulances_per_level), NULL, 0, 999},
    {"red_per_ambulance", field_integer, offsetof(struct plan, red_per_ambulance), NULL, 1, 99},
    {0},
};

static const struct field precommitment_fields[] = {
    {"places", field_places, offsetof(struct plan, precommitment), FIELD_REQUIRED},
    {"trauma_center_adds", field_places, offsetof(struct plan, trauma_precommitment)},
    {0},
};

static const struct field level_fields[] = {
    THRESHOLD_FIELDS(struct level),
    {"ambulances", field_integer, offsetof(struct level, ambulances), NULL, 1, 999},
    {0},
};

static const struct field hospital_fields[] = {
    {"name", field_text, offsetof(struct hospital, name), FIELD_REQUIRED},
    {"preset", field_places, offsetof(struct hospital, preset)},
    {"trauma_center", field_boolean, offsetof(struct hospital, trauma_center)},
    {"capabilities", field_words, offsetof(struct hospital, capabilities), ",", .words = NEEDS},
    {0},
};

static const struct field destination_fields[] = {
    {"red", field_steps, offsetof(struct destinations, by_step[RED]), "prefer", .words = DESTINATIONS},
    {"yellow", field_steps, offsetof(struct destinations, by_step[YELLOW]), "any", .words = DESTINATIONS},
    {"green", field_steps, offsetof(struct destinations, by_step[GREEN]), "any", .words = DESTINATIONS},
    {"trauma_priority", field_words, offsetof(struct destinations, trauma_priority), ",", .words = NEEDS},
    {0},
};

static const struct field duty_fields[] = {
    {"text", field_text, offsetof(struct duty, text), FIELD_REQUIRED},
    {"from_level", field_level, offsetof(struct duty, from_level)},
    THRESHOLD_FIELDS(struct duty),
    {"after", field_either, offsetof(struct duty, after_end), .words = duty_starts},
    {"within", field_delay, offsetof(struct duty, within)},
    {0},
};

static const struct field position_fields[] = {
    {"title", field_text, offsetof(struct position, title), FIELD_REQUIRED},
    {0},
};

static char *field_source(const struct parsing *parsing)
{
    static const char *const facts[] = {"declared", "requests", "tags", NULL};
    const char *text = parsing->text;
    bool known = text_index(facts, text) >= 0 || (!strncmp(text, "duty.", 5) && fields_is_id(text + 5)) ||
                 (!strncmp(text, "position.", 9) && text[9]);
    return known ? field_text(parsing)
                 : xstrdup("declared, requests, tags, duty.ID, position.ID or position.ID.ITEM");
}

static const struct field question_fields[] = {
    {"text", field_text, offsetof(struct question, text), FIELD_REQUIRED},
    {"from_level", field_level, offsetof(struct question, from_level)},
    {"answered_by", field_source, offsetof(struct question, answered_by)},
    {0},
};

static bool read_question(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    struct question *question = &plan->questions[plan->question_count++];
    question->id = section->id;
    return fields_fill(store, section, question_fields, question, NULL, plan);
}

static bool read_ambulances(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    return fields_fill(store, section, ambulance_fields, plan, NULL, plan);
}

static bool read_precommitment(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    plan->has_precommitment = true;
    return fields_fill(store, section, precommitment_fields, plan, NULL, plan);
}

static bool read_level(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    if (plan->declared_levels)
        return ini_fail(store, section->path, section->line,
                        "declared levels are 1, 2, 3 and so on, and need no [level] sections");
    struct level *level = &plan->levels[plan->level_count++];
    level->name = section->id;
    if (!fields_fill(store, section, level_fields, level, NULL, plan))
        return false;
    if (!level->from.patients)
        return ini_fail(store, section->path, section->line, "a counted level needs from_patients");
    if (plan->level_count > 1 && level->from.patients <= level[-1].from.patients)
        return ini_fail(store, section->path, ini_line(section, "from_patients"),
                        "from_patients must be above level %s's %d: list the levels from the smallest up",
                        level[-1].name, level[-1].from.patients);
    return true;
}

static bool read_hospital(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    struct hospital *hospital = &plan->roster[plan->roster_count++];
    hospital->id = section->id;
    return fields_fill(store, section, hospital_fields, hospital, NULL, plan);
}

static bool read_destinations(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    struct destinations *table = &plan->tables[plan->table_count++];
    if (section->id && !(table->from_level = plan_rank_of(plan, section->id)))
        return ini_fail(store, section->path, section->line, "this plan has no level \"%s\"", section->id);
    return fields_fill(store, section, destination_fields, table, NULL, plan);
}

static bool read_duty(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    struct duty *duty = &plan->duties[plan->duty_count++];
    duty->id = section->id;
    return fields_fill(store, section, duty_fields, duty, NULL, plan);
}

static bool read_position(struct ini_store *store, const struct ini_section *section, struct plan *plan)
{
    struct position *position = &plan->positions[plan->position_count++];
    position->id = section->id;
    size_t room = 0;
    for (const struct ini_entry *entry = section->entries; entry; entry = entry->next)
        room++;
    position->checks = ini_keep(store, xalloc(room * sizeof(struct check)));
    for (const struct ini_entry *entry = section->entries; entry; entry = entry->next) {
        if (strncmp(entry->name, CHECK_PREFIX, strlen(CHECK_PREFIX)) != 0)
            continue;
        struct check check = {entry->name + strlen(CHECK_PREFIX), entry->value};
        if (!fields_is_id(check.id) || !*check.text)
            return ini_fail(store, section->path, entry->line,
                            "write a checklist item as check.short-name = Its text");
        position->checks[position->check_count++] = check;
    }
    return fields_fill(store, section, position_fields, position, CHECK_PREFIX, plan);
}

enum naming {
    UNNAMED,
    NAMED,
    EITHER,
};

/* In the order of reading: levels come before all that may name one. */
static const struct section_kind {
    const char *name;
    enum naming naming;
    bool (*read)(struct ini_store *, const struct ini_section *, struct plan *);
} kinds[] = {
    {"plan", UNNAMED, NULL},
    {"level", NAMED, read_level},
    {"ambulances", UNNAMED, read_ambulances},
    {"precommitment", UNNAMED, read_precommitment},
    {"hospital", NAMED, read_hospital},
    {"destinations", EITHER, read_destinations},
    {"duty", NAMED, read_duty},
    {"position", NAMED, read_position},
    {"review", NAMED, read_question},
};

static bool check_heading(struct ini_store *store, const struct ini_section *section)
{
    auto_buffer struct buffer known = {0};
    for (const struct section_kind *kind = kinds; kind < kinds + COUNT(kinds); kind++) {
        buffer_join(&known, ", ", kind->name);
        if (strcmp(kind->name, section->kind) != 0)
            continue;
        if (section->id ? kind->naming != UNNAMED && fields_is_id(section->id) : kind->naming != NAMED)
            return true;
        return ini_fail(store, section->path, section->line, "write this section as [%s%s", kind->name,
                        kind->naming == UNNAMED ? "]" : ".NAME], with a name of letters, digits, - and _");
    }
    return ini_fail(store, section->path, section->line, "a plan has no [%s]; it has %s", section->kind,
                    buffer_text(&known));
}

static char *plan_id(const char *path)
{
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    return xstrndup(file, strcspn(file, "."));
}

static struct ini_section *read_sections(struct ini_store *store, const char *name, const char *named_in,
                                         int line)
{
    auto_free char *key = text_key(name);
    auto_free char *built_in = xformat(FOLDER "%s.plan", key);
    const struct asset *asset = asset_find(built_in);
    if (asset)
        return ini_read_bytes(store, asset->path, asset->data, (size_t)(asset->end - asset->data));
    if (strpbrk(name, "./"))
        return ini_read_file(store, ini_path_beside(store, named_in, name));

    auto_buffer struct buffer known = {0};
    while ((asset = asset_next(FOLDER, asset))) {
        auto_free char *id = plan_id(asset->path);
        if (!strchr(asset->path + strlen(FOLDER), '/'))
            buffer_join(&known, ", ", id);
    }
    ini_fail(store, named_in, line, "there is no plan \"%s\"; give a file's path, or one of %s", name,
             buffer_text(&known));
    return NULL;
}

/* The included sections come first, less those that the plan has itself. */
static struct ini_section *with_included(struct ini_section *own, struct ini_section *included)
{
    struct ini_section **end = &included;
    while (*end) {
        if (ini_find_section(own, (*end)->kind, (*end)->id))
            *end = (*end)->next;
        else
            end = &(*end)->next;
    }
    *end = own;
    return included;
}

static bool read_body(struct ini_store *store, const struct ini_section *sections, struct plan *plan)
{
    size_t room = 0;
    for (const struct ini_section *section = sections; section; section = section->next, room++)
        if (!check_heading(store, section))
            return false;
    plan->levels = ini_keep(store, xalloc(room * sizeof *plan->levels));
    plan->roster = ini_keep(store, xalloc(room * sizeof *plan->roster));
    plan->tables = ini_keep(store, xalloc(room * sizeof *plan->tables));
    plan->duties = ini_keep(store, xalloc(room * sizeof *plan->duties));
    plan->questions = ini_keep(store, xalloc(room * sizeof *plan->questions));
    plan->positions = ini_keep(store, xalloc(room * sizeof *plan->positions));
    for (const struct section_kind *kind = kinds; kind < kinds + COUNT(kinds); kind++)
        for (const struct ini_section *section = sections; section; section = section->next)
            if (kind->read && !strcmp(section->kind, kind->name) && !kind->read(store, section, plan))
                return false;
    return true;
}

bool plan_read(struct ini_store *store, const char *name, const char *named_in, int line, struct plan *plan)
{
    struct heading heading = {
        .plan = {.level_word = "Level", .poll_deadline_seconds = 300, .review_within = {DAY}}};
    *plan = heading.plan;
    if (!name)
        return true;
    struct ini_section *sections = read_sections(store, name, named_in, line);
    if (!sections)
        return false;
    const struct ini_section *head = ini_find_section(sections, "plan", NULL);
    if (!head)
        return ini_fail(store, sections->path, sections->line,
                        "a plan needs a [plan] section with its title");
    if (!fields_fill(store, head, plan_fields, &heading, NULL, NULL))
        return false;
    *plan = heading.plan;
    plan->id = ini_keep(store, plan_id(head->path));
    if (heading.include) {
        struct ini_section *included =
            read_sections(store, heading.include, head->path, ini_line(head, "include"));
        if (!included)
            return false;
        const struct ini_section *other = ini_find_section(included, "plan", NULL);
        if (other)
            return ini_fail(store, head->path, ini_line(head, "include"),
                            "include takes a file of shared sections, and %s is a whole plan", other->path);
        sections = with_included(sections, included);
    }
    return read_body(store, sections, plan);
}
