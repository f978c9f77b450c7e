#include "link/provider.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/thread.h"
#include "link/oidc.h"
#include "link/outbox.h"

#include <stdlib.h>
#include <string.h>

enum {
    THREADS = 4,
    ROOM = 128,
    ROOM_PER_ADDRESS = 32,
    LONGEST_WAIT = 5 * SECOND,
};

struct errand {
    enum provider_step step;
    json_t *given;
    char *address;
    provider_done *done;
    void *context;
    int64_t asked_at;
    struct errand *next;
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    const struct oidc_settings *oidc; /* NULL while it is stopped */
    struct errand *waiting;
    pthread_t threads[THREADS];
    bool is_down;
    char *client_refusal; /* only a real sign-in tries the secret, so its verdict is kept for the checks */
} provider = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static struct provider_answer busy(void)
{
    return (struct provider_answer){PROVIDER_BUSY,
                                    .why = xstrdup("The server is busy, or is being reloaded.")};
}

static void end_errand(struct errand *errand, struct provider_answer answer)
{
    if (errand->done)
        errand->done(errand->context, &answer);
    json_decref(answer.body);
    free(answer.why);
    json_decref(errand->given);
    free(errand->address);
    free(errand);
}

/* The log says when trouble begins and ends, not each attempt. */
static void note_answer(enum provider_step step, struct provider_answer *answer)
{
    HOLD(&provider.lock);
    bool is_down = answer->outcome == PROVIDER_UNAVAILABLE;
    if (is_down && !provider.is_down)
        log_warning("single sign-on is unavailable; passwords and devices still work. %s", answer->why);
    else if (!is_down && provider.is_down)
        log_info("the provider of single sign-on answers again");
    provider.is_down = is_down;

    if (answer->outcome == PROVIDER_REFUSES_CLIENT && !provider.client_refusal) {
        log_warning("single sign-on fails. %s", answer->why);
        provider.client_refusal = xstrdup(answer->why);
    } else if (answer->outcome == PROVIDER_ANSWERED && step == PROVIDER_FINISH) {
        free(provider.client_refusal);
        provider.client_refusal = NULL;
    } else if (answer->outcome == PROVIDER_ANSWERED && step == PROVIDER_CHECK && provider.client_refusal) {
        *answer = (struct provider_answer){PROVIDER_REFUSES_CLIENT, .why = xstrdup(provider.client_refusal)};
    }
}

static struct provider_answer run(const struct oidc_settings *oidc, const struct errand *errand)
{
    static oidc_step *const steps[] = {
        [PROVIDER_CHECK] = oidc_check, [PROVIDER_BEGIN] = oidc_begin, [PROVIDER_FINISH] = oidc_finish};
    if (outbox_is_stopping())
        return busy();
    if (clock_steady() - errand->asked_at > LONGEST_WAIT)
        return (struct provider_answer){PROVIDER_UNAVAILABLE, .why = xstrdup("The provider is too slow.")};
    struct provider_answer answer = steps[errand->step](oidc, errand->given);
    if (answer.outcome == PROVIDER_UNAVAILABLE && outbox_is_stopping()) {
        free(answer.why);
        return busy();
    }
    note_answer(errand->step, &answer);
    return answer;
}

static struct errand *next_errand(void)
{
    HOLD(&provider.lock);
    while (provider.oidc && !provider.waiting)
        pthread_cond_wait(&provider.changed, &provider.lock);
    struct errand *errand = provider.waiting;
    if (errand)
        provider.waiting = errand->next;
    return errand;
}

static void *work_through(void *oidc)
{
    for (struct errand *errand; (errand = next_errand());)
        end_errand(errand, run(oidc, errand));
    return NULL;
}

static bool add_errand(struct errand *errand)
{
    HOLD(&provider.lock);
    int all = 0, own = 0;
    struct errand **end = &provider.waiting;
    for (; *end; end = &(*end)->next, all++)
        own += !strcmp((*end)->address, errand->address);
    if (!provider.oidc || all >= ROOM || own >= ROOM_PER_ADDRESS)
        return false;
    *end = errand;
    pthread_cond_signal(&provider.changed);
    return true;
}

void provider_ask(enum provider_step step, const json_t *given, const char *address, provider_done *done,
                  void *context)
{
    struct errand *errand = xalloc(sizeof *errand);
    *errand = (struct errand){step, json_deep_copy(given), xstrdup(address), done, context, clock_steady()};
    if (!add_errand(errand))
        end_errand(errand, busy());
}

static void set_settings(const struct oidc_settings *oidc)
{
    HOLD(&provider.lock);
    provider.oidc = oidc;
    pthread_cond_broadcast(&provider.changed);
}

void provider_start(const struct oidc_settings *oidc)
{
    if (!oidc->issuer)
        return;
    set_settings(oidc);
    for (size_t i = 0; i < THREADS; i++)
        thread_start_with(&provider.threads[i], "provider", work_through, (void *)oidc);
    provider_ask(PROVIDER_CHECK, NULL, "", NULL, NULL); /* so that wrong settings show in the log at once */
}

void provider_stop(void)
{
    if (!provider.oidc)
        return;
    set_settings(NULL);
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(provider.threads[i], NULL);
    free(provider.client_refusal);
    provider.client_refusal = NULL;
    provider.is_down = false;
}
