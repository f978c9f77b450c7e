#include "domain/warning.h"

static const char *const CODES[] = {
    [WARNING_UNREAD] = "unread",
    [WARNING_NO_TAG] = "no_tag",
    [WARNING_TAG_REREAD] = "tag_reread",
    [WARNING_CLOCK_AHEAD] = "clock_ahead",
    [WARNING_TOO_OLD] = "too_old",
    [WARNING_GIVEN_TWICE] = "given_twice",
    [WARNING_TOKEN_NOT_REPEATED] = "token_not_repeated",
    [WARNING_IMPOSSIBLE_TIME] = "impossible_time",
    [WARNING_VALUES_DISAGREE] = "values_disagree",
    [WARNING_COLUMN_IGNORED] = "column_ignored",
    [WARNING_ROW_SKIPPED] = "row_skipped",
    [WARNING_VALUE_ASSUMED] = "value_assumed",
    [WARNING_VALUE_IGNORED] = "value_ignored",
};

json_t *warning_new(enum warning_code code, const char *pointer, const char *detail)
{
    return json_pack("{ss ss ss}", "code", CODES[code], "pointer", pointer, "detail", detail);
}

bool warning_is_among(const json_t *warning, const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *other = json_array_get(list, i);
        if (json_equal(json_object_get(other, "pointer"), json_object_get(warning, "pointer")) &&
            json_equal(json_object_get(other, "detail"), json_object_get(warning, "detail")))
            return true;
    }
    return false;
}

json_t *warnings_as_errors(const json_t *warnings)
{
    json_t *errors = json_deep_copy(warnings);
    for (size_t i = 0; i < json_array_size(errors); i++)
        json_object_del(json_array_get(errors, i), "code");
    return errors;
}
