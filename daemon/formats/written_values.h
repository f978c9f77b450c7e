/* Colours and tags as people and spreadsheets write them. The caller frees each result. */
#pragma once

char *written_colour(const char *text);
char *written_tag(const char *text); /* NULL if it is none */
