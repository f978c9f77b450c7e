#include "support/region.h"

#include <signal.h>
#include <sys/wait.h>

static const char *must(struct output output)
{
    if (output.status)
        fail_with("status %d: %s", output.status, output.text);
    return output.text;
}

void neighbour_start(struct neighbour *neighbour)
{
    neighbour->daemon = spawn_daemon(neighbour->config, text_of("%s/%s.log", hospital.dir, neighbour->id));
    eventually(send_request((struct request){NULL, "GET /readyz", .url = neighbour->url}).status == 200);
}

void neighbour_stop(struct neighbour *neighbour, int signal_number)
{
    int status = 0;
    kill(neighbour->daemon, signal_number);
    waitpid(neighbour->daemon, &status, 0);
    neighbour->daemon = 0;
    if (signal_number == SIGTERM && status)
        fail_with("%s", file_text(text_of("%s/%s.log", hospital.dir, neighbour->id)));
}

void neighbour_open(struct neighbour *neighbour, const char *id)
{
    int port = free_port();
    *neighbour =
        (struct neighbour){id, text_of("https://127.0.0.1:%d", port), text_of("%s/%s.conf", hospital.dir, id),
                           text_of("%s dbname=%s", hospital.db, id)};
    sql("create database \"%s\" owner intaked_owner", id);
    must(shell("sed -E '/^\\[peer/,$d; /^(name|trauma_center|preset) =/d; s/^port = .*/port = %d/; "
               "s/dbname=intaked/dbname=%s/;"
               "s/^id = .*/id = %s\\nfamily_phone = 555-%04d/; s/^.database./&\\nreaders = 2/' %s >%s",
               port, id, id, (int)strlen(id), hospital.config, neighbour->config));
    neighbour->token =
        must(shell("intaked -c %s --new-token admin 2>/dev/null | tr -d '\\n'", neighbour->config));
    must(shell("intakectl peer invite %s 2>/dev/null | intakectl peer add - --config %s", id,
               neighbour->config));
    /* All share one folder, and so would share the file of this token. */
    must(shell("cd %s; f=$(sed -n 's/^token_file = //p' %s); mv $f %s-$f; sed -i \"s/= $f/= %s-$f/\" %s",
               hospital.dir, neighbour->config, id, id, neighbour->config));
    neighbour_start(neighbour);
    must(shell(
        "INTAKED_URL=%s INTAKED_TOKEN=%s intakectl peer invite Dispatch 2>/dev/null | intakectl peer add -",
        neighbour->url, neighbour->token));
}

void neighbour_reset(struct neighbour *neighbour)
{
    if (neighbour->daemon)
        kill(neighbour->daemon, SIGCONT);
    else
        neighbour_start(neighbour);
    must(shell("PGOPTIONS='-c search_path=rules,public' \"$(tools/postgres-bin)/psql\" -Xq1 -v "
               "ON_ERROR_STOP=1 '%s' -f tests/support/reset.sql",
               neighbour->db));
    expect_at(neighbour, 200, "PATCH /v1/capacity {}");
}

json_t *line(const json_t *answer, const char *id)
{
    for (size_t i = 0; i < json_array_size(at(answer, "hospitals")); i++)
        if (json_text_is(json_array_get(at(answer, "hospitals"), i), "id", id))
            return json_array_get(at(answer, "hospitals"), i);
    fail_with("no %s in %s", id, dumped(answer));
}
