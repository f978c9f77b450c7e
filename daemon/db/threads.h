/* The threads of db/. Only db.c calls these, from the main thread. */
#pragma once

#include "db/jobs.h"

/* `daemon_id` is empty for a program that serves nobody. */
bool listener_start(const struct settings *settings, const char *daemon_id);
void listener_reload(const struct settings *settings);
void listener_stop(void);

void standby_start(const struct settings *settings, const char *daemon_id);
void standby_stop(void);

/* These run until their queue is closed and empty. */
void writer_start(const struct settings *settings, const char *daemon_id, struct queue *queue);
void writer_join(void);
void readers_start(const struct settings *settings, struct queue *queue);
void readers_join(void);
