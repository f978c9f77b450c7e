#include "api/routes/import_runs.h"

#include "api/running.h"
#include "api/slow.h"
#include "api/tasks.h"
#include "base/memory.h"
#include "base/thread.h"
#include "db/rehearsal.h"

#include <stdlib.h>
#include <string.h>

enum {
    ROWS_PER_PIECE = 200,
    BYTES_PER_PIECE = 128 * 1024,
};

static struct {
    pthread_mutex_t lock;
    const struct call *call; /* NULL unless one is under way */
    int64_t done, total;
} dry_run = {PTHREAD_MUTEX_INITIALIZER};

/* Leaves in call->kept only what the answer needs. */
static void keep_remarks(struct call *call)
{
    json_t *remarks = json_incref(json_object_get(call->kept, "remarks"));
    json_decref(call->kept);
    call->kept = remarks;
}

static void send_piece(struct call *call);

static void piece_stored(void *context, const struct db_answer *answer)
{
    struct call *call = context;
    json_auto_t *result = db_answer_json(answer);
    int64_t task = json_int(call->kept, "task");
    if (!result) {
        call_answer(call, answer);
    } else if (json_flag(result, "complete")) {
        keep_remarks(call);
        tasks_await(call, task, "import");
    } else {
        send_piece(call);
    }
}

static void send_piece(struct call *call)
{
    const json_t *rows = json_object_get(call->kept, "rows");
    size_t after = (size_t)json_int(call->kept, "after"), next = after;
    json_auto_t *args = json_pack("{sI sI s[]}", "task", (json_int_t)json_int(call->kept, "task"), "after",
                                  (json_int_t)after, "rows");
    for (size_t bytes = 0;
         next < json_array_size(rows) && next < after + ROWS_PER_PIECE && bytes < BYTES_PER_PIECE; next++) {
        json_array_append(json_object_get(args, "rows"), json_array_get(rows, next));
        bytes += json_dumpb(json_array_get(rows, next), NULL, 0, JSON_COMPACT);
    }
    json_object_set_new(call->kept, "after", json_integer((json_int_t)next));
    json_auto_t *caller = call_caller(call);
    db_bulk_command("import_rows", caller, args, piece_stored, call);
}

static void show_dry_run(const struct call *call)
{
    HOLD(&dry_run.lock);
    dry_run.call = call;
    dry_run.done = 0;
    dry_run.total = call ? json_int(call->kept, "total") : 0;
}

static void note_progress(int64_t done)
{
    HOLD(&dry_run.lock);
    dry_run.done = done;
}

void import_runs_list(json_t *tasks, const struct credential *who)
{
    HOLD(&dry_run.lock);
    const struct call *call = dry_run.call;
    if (call)
        json_array_append_new(tasks,
                              json_pack("{ss sb ss ss sb sI sI}", "kind", "import", "dry_run", true,
                                        "incident", json_text(call->path, "id"), "actor", call->who.name,
                                        "own", !strcmp(call->who.id.text, who->id.text), "done",
                                        (json_int_t)dry_run.done, "total", (json_int_t)dry_run.total));
}

static bool may_go_on(void)
{
    return !running_is_stopping() && live_is_current();
}

static void audited(struct call *call, int status, json_t *shown)
{
    (void)shown;
    call_respond_text(call, status, xstrdup(json_text(call->kept, "answer")));
}

static void rehearse(struct call *call)
{
    json_auto_t *caller = call_caller(call);
    json_auto_t *log = json_incref(call->kept);
    show_dry_run(call);
    keep_remarks(call);
    struct rehearsal rehearsal = {caller, log, call->kept, may_go_on, note_progress};
    enum db_outcome outcome = rehearsal_run(running_settings(), &rehearsal);
    show_dry_run(NULL);
    auto_free char *body = rehearsal.body;
    json_auto_t *args = json_pack("{so?}", "shown", rehearsal.shown);
    if (running_is_stopping()) {
        call_refuse_stopping(call);
    } else if (outcome != DB_ANSWERED) {
        call_answer(call, &(struct db_answer){.outcome = outcome});
    } else if (!live_credential(&call->secret_digest, NULL)) {
        call_refuse(call, "unauthenticated", "This credential expired or was revoked during the wait.");
    } else {
        json_set_text(call->kept, "answer", body);
        call->finish = audited;
        call_query(call, "import", args);
    }
}

static void opened(struct call *call, int status, json_t *body)
{
    call->finish = NULL;
    if (status != 202) { /* a repeat, whose whole answer version 0.1.0 stored */
        call_respond(call, status, body);
    } else if (json_flag(call->kept, "dry_run")) {
        slow_run_paper(call, rehearse);
    } else {
        json_object_set(call->kept, "task", json_object_get(body, "task"));
        send_piece(call);
    }
}

void import_runs_begin(struct call *call)
{
    json_int_t total = (json_int_t)json_array_size(json_object_get(call->kept, "rows"));
    json_object_set_new(call->kept, "total", json_integer(total));
    json_auto_t *args = json_pack("{ss sb sI}", "id", json_text(call->kept, "id"), "dry_run",
                                  json_flag(call->kept, "dry_run"), "total", total);
    call->finish = opened;
    call_command(call, "import", args);
}
