/* The addresses of the other systems, looked up ahead of time and again every half minute, so that a slow
 * name server delays no request. Private to link/. Any thread may call. */
#pragma once

/* What CURLOPT_RESOLVE takes for this URL, for the caller to free. NULL if its host is not known yet. */
char *names_known(const char *url);

/* Begins to look up a URL's host. */
void names_watch(const char *url);

/* Ends that for all hosts which are not watched again before their next turn. */
void names_forget(void);
