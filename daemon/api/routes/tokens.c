#include "api/routes/tokens.h"

#include "api/routes/handlers.h"
#include "base/memory.h"

char *tokens_mint(json_t *args)
{
    char *token = secret_token();
    json_set_text(args, "id", secret_uuid().text);
    json_set_text(args, "token_digest", secret_digest_text(token).text);
    return token;
}

/* A repeated request gets the first one's id, whose secret nobody has kept. */
static void created(struct call *call, int status, json_t *body)
{
    bool first = json_text_is(body, "id", json_text(call->kept, "id"));
    json_set_text(body, "token", first ? json_text(call->kept, "token") : NULL);
    if (!first)
        json_object_set_new(
            body, "warnings",
            json_pack("[o]",
                      warning_new(WARNING_TOKEN_NOT_REPEATED, "",
                                  "The secret was shown once, in the first answer. If that was lost, revoke "
                                  "this token and make another.")));
    call_respond(call, status, body);
}

void tokens_create(struct call *call)
{
    static const struct member members[] = {
        {"name", read_text, REQUIRED},
        {"role", read_word, REQUIRED, .words = ROLES},
        {"expires_at", read_time},
        {"unit", read_label},
        {0},
    };
    json_auto_t *args = call_read(call, NULL, members);
    if (!args)
        return;
    auto_free char *token = tokens_mint(args);
    call->kept = json_pack("{ss ss}", "id", json_text(args, "id"), "token", token);
    call->finish = created;
    call_command(call, "create_token", args);
}

void tokens_list(struct call *call)
{
    call_pass_query(call, "tokens", NULL);
}

void tokens_revoke(struct call *call)
{
    call_pass_command(call, "revoke_token", NULL);
}
