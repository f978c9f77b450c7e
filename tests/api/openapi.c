/* What a client generator needs of docs/openapi.yaml. */
#include "support/client.h"
#include "support/contract.h"

#include "api/routes.h"

#include <ctype.h>

static const json_t *operation_of_route(const struct route *route)
{
    char *method = (char *)text_of("%s", route->method);
    for (char *c = method; *c; c++)
        *c = (char)tolower(*c);
    return at(json_object_get(at(openapi(), "paths"), route->path), method);
}

TEST(every_operation_has_a_name_of_its_own)
{
    json_t *names = keep_json(json_object());
    for (const struct route *route = routes; route->path; route++) {
        const char *name = json_text(operation_of_route(route), "operationId");
        if (!name || !islower(*name) ||
            name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")])
            fail_with("%s %s needs an operationId in camelCase", route->method, route->path);
        if (json_object_get(names, name))
            fail_with("two operations are called %s", name);
        json_object_set_new(names, name, json_true());
    }
}

TEST(the_document_names_a_server)
{
    assert_contains(text_at(openapi(), "servers/0/url"), "https://");
}

/* The daemon reads a body before it looks for the thing named, unless that is in the county plan or is
 * imported into. */
static const char *path_to_try(const struct route *route, const json_t *plan)
{
    if (strstr(route->path, "{duty}"))
        return text_of("/v1/incidents/x/duties/%s", text_at(plan, "duties/0/id"));
    if (strstr(route->path, "{position}"))
        return text_of("/v1/incidents/x/positions/%s", text_at(plan, "positions/0/id"));
    if (route->takes_file)
        return text_of("/v1/incidents/%s/imports", id_of(declare("{'name': 'On paper'}")));
    char *path = (char *)text_of("%s", route->path);
    for (char *brace; (brace = strpbrk(path, "{}"));)
        *brace = 'x';
    return path;
}

TEST(a_body_is_called_required_just_where_the_daemon_refuses_an_empty_one)
{
    const json_t *plan = expect(200, ADMIN, "GET /v1/plan");
    for (const struct route *route = routes; route->path; route++) {
        if (!strcmp(route->method, "GET"))
            continue;
        int status = try_request(ADMIN, "%s %s", route->method, path_to_try(route, plan)).status;
        bool required = json_flag(json_object_get(operation_of_route(route), "requestBody"), "required");
        if (required != (status == 400 || status == 422))
            fail_with("%s %s got %d with no body, which is called %s", route->method, route->path, status,
                      required ? "required" : "optional");
    }
}

/* Sorted, one a line. */
static const char *codes_from(const char *command)
{
    return shell("%s | sort -u", command).text;
}

TEST(the_manual_and_the_document_list_just_the_warnings_that_the_daemon_gives)
{
    const char *given = codes_from("(grep -rhozP \"\\bwarn(ing)?\\(\\s*'\\K\\w+\" sql | tr '\\0' '\\n'; "
                                   "grep -rhoP '\\[WARNING_\\w+\\] = \"\\K\\w+' daemon --include='*.c')");
    assert_contains(given, "already_arrived\n");
    assert_contains(given, "clock_ahead\n");
    assert_string_equal(codes_from("sed -n '/^## Warnings/,/^## /p' docs/api.md | grep -oP '^\\| `\\K\\w+'"),
                        given);
    const char *listed = dumped(at(openapi(), "components/schemas/WarningCode/enum"));
    assert_string_equal(codes_from(text_of("echo '%s' | grep -oP '\\w+'", listed)), given);
}

int main(void)
{
    const struct CMUnitTest stories[] = {
        STORY(every_operation_has_a_name_of_its_own),
        STORY(the_document_names_a_server),
        STORY(a_body_is_called_required_just_where_the_daemon_refuses_an_empty_one),
        STORY(the_manual_and_the_document_list_just_the_warnings_that_the_daemon_gives),
    };
    return RUN_STORIES(stories);
}
