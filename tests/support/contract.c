#include "support/contract.h"

#include "api/routes.h"
#include "base/assets.h"

#include <ctype.h>

const json_t *openapi(void)
{
    static json_t *document;
    return document ? document : (document = json_loads(asset_find("openapi.json")->data, 0, NULL));
}

static const json_t *resolved(const json_t *node)
{
    return json_text(node, "$ref") ? at(openapi(), json_text(node, "$ref") + 2) : node;
}

static bool is_listed(const json_t *list, const json_t *value)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_equal(json_array_get(list, i), value))
            return true;
    return json_equal(list, value);
}

static bool has_type(const json_t *types, const json_t *value)
{
    static const char *const names[] = {"object", "array",   "string",  "integer",
                                        "number", "boolean", "boolean", "null"};
    json_auto_t *name = json_string(names[json_typeof(value)]), *number = json_string("number");
    return !types || is_listed(types, name) || (json_is_integer(value) && is_listed(types, number));
}

static const char *breach_of(const json_t *schema, const json_t *value, const char *where);

static const char *breach_of_object(const json_t *schema, const json_t *value, const char *where)
{
    const json_t *properties = json_object_get(schema, "properties"),
                 *required = json_object_get(schema, "required");
    for (size_t i = 0; i < json_array_size(required); i++)
        if (!json_object_get(value, json_string_value(json_array_get(required, i))))
            return text_of("%s lacks %s", where, dumped(json_array_get(required, i)));
    const char *name;
    json_t *member;
    json_object_foreach ((json_t *)value, name, member) {
        const json_t *inner = json_object_get(properties, name);
        inner = inner ? inner : json_object_get(schema, "additionalProperties");
        if (!inner && properties)
            return text_of("%s has the undocumented member %s", where, name);
        const char *breach = json_is_object(inner) ? breach_of(inner, member, name) : NULL;
        if (breach)
            return breach;
    }
    return NULL;
}

/* With no fitting choice, it says what is wrong with each. */
static const char *breach_of_choices(const json_t *choices, const json_t *value, const char *where)
{
    const char *all = NULL;
    for (size_t i = 0; i < json_array_size(choices); i++) {
        const char *breach = breach_of(json_array_get(choices, i), value, where);
        if (!breach)
            return NULL;
        all = all ? text_of("%s; or %s", all, breach) : breach;
    }
    return all;
}

static const char *breach_of(const json_t *schema, const json_t *value, const char *where)
{
    schema = resolved(schema);
    const json_t *parts = json_object_get(schema, "allOf"), *words = json_object_get(schema, "enum");
    const char *breach = breach_of_choices(json_object_get(schema, "anyOf"), value, where);
    breach = breach ? breach : breach_of_choices(json_object_get(schema, "oneOf"), value, where);
    for (size_t i = 0; !breach && i < json_array_size(parts); i++)
        breach = breach_of(json_array_get(parts, i), value, where);
    if (!has_type(json_object_get(schema, "type"), value) || (words && !is_listed(words, value)))
        return text_of("%s may not be %s", where, dumped(value));
    for (size_t i = 0; !breach && i < json_array_size(value); i++)
        breach = breach_of(json_object_get(schema, "items"), json_array_get(value, i), where);
    return breach || !json_is_object(value) ? breach : breach_of_object(schema, value, where);
}

static const json_t *operation_of(const char *method, const char *path)
{
    const char *pattern;
    json_t *item;
    json_object_foreach (at(openapi(), "paths"), pattern, item) {
        char *lower = (char *)text_of("%s", method);
        for (char *c = lower; *c; c++)
            *c = (char)tolower(*c);
        if (route_matches(&(struct route){.path = pattern}, path, NULL) && json_object_get(item, lower))
            return json_object_get(item, lower);
    }
    return NULL;
}

static const json_t *schema_in(const json_t *holder, const char *type)
{
    return json_object_get(json_object_get(json_object_get(resolved(holder), "content"), type), "schema");
}

static const char *breach_of_request(const json_t *operation, const char *query, const char *body)
{
    for (; query; query = strchr(query + 1, '&')) {
        const char *entry =
            text_of("\"name\":\"%.*s\",\"in\":\"query\"", (int)strcspn(query + 1, "=&"), query + 1);
        if (!strstr(dumped(json_object_get(operation, "parameters")), entry))
            return text_of("the parameter in %s is undocumented", query);
    }
    const json_t *members =
        json_object_get(resolved(schema_in(at(operation, "requestBody"), "application/json")), "properties");
    const char *name;
    json_t *value, *sent = keep_json(body ? json_loads(body, 0, NULL) : NULL);
    json_object_foreach (sent, name, value)
        if (!json_object_get(members, name))
            return text_of("the member %s is undocumented", name);
    return NULL;
}

const char *contract_breach(const char *method, const char *target, const char *body,
                            const struct reply *reply)
{
    if (reply->status >= 400) {
        if (!strstr(reply->headers, "application/problem+json") || !reply->json)
            return "an error must be application/problem+json";
        return breach_of(at(openapi(), "components/schemas/Problem"), reply->json, "the problem");
    }
    const json_t *operation = operation_of(method, text_of("%.*s", (int)strcspn(target, "?"), target));
    const json_t *response = at(operation, text_of("responses/%d", reply->status));
    if (!response)
        return text_of("status %d is undocumented", reply->status);
    const json_t *schema =
        strstr(reply->headers, "application/json") ? schema_in(response, "application/json") : NULL;
    if (schema && !reply->json)
        return "the answer is not JSON";
    const char *breach = schema ? breach_of(schema, reply->json, "the answer") : NULL;
    return breach || json_array_size(at(reply->json, "warnings"))
               ? breach
               : breach_of_request(operation, strchr(target, '?'), body);
}
