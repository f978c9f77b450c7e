/* What must go on whatever the main thread waits for: heartbeats, deadlines and systemd's watchdog. */
#pragma once

void ticker_start(void);
void ticker_stop(void);
