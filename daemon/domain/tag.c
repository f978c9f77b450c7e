#include "domain/tag.h"

#include "base/memory.h"
#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

static bool is_hyphen(int32_t character)
{
    return utf8proc_category(character) == UTF8PROC_CATEGORY_PD || character == L'−';
}

/* A scanner may begin with "]", a letter for the kind of barcode, and one more character. */
static bool has_symbology_prefix(const char *tag)
{
    return tag[0] == ']' && isalpha((unsigned char)tag[1]) && isalnum((unsigned char)tag[2]);
}

/* Strips until nothing changes, so that a stored tag typed back in is the same tag. */
static char *unwrapped(char *tag)
{
    for (;;) {
        size_t length = strlen(tag);
        if (has_symbology_prefix(tag)) {
            tag += 3;
        } else if (tag[0] == '#') {
            tag++;
        } else if (length >= 2 && tag[0] == '*' && tag[length - 1] == '*') {
            tag[length - 1] = '\0';
            tag++;
        } else {
            return tag;
        }
    }
}

char *tag_normalize(const char *text)
{
    auto_free char *plain = text_plain(text);
    const char *cursor = plain;
    struct buffer kept = {0};
    for (int32_t character; (character = text_next(&cursor));)
        if (!text_is_blank(character) && !is_hyphen(character))
            text_add_character(&kept, utf8proc_toupper(character));
    auto_free char *whole = buffer_take(&kept);
    const char *tag = unwrapped(whole);
    return *tag && text_length(tag) <= TAG_MAX_LENGTH ? xstrdup(tag) : NULL;
}

/* As text_search_key gives them. A filler is any run of these: "tag" "fell" "off", or "x" "x" "x". A real tag
 * that is taken for one costs a second record, which staff can merge; the other mistake costs a patient. */
static const char FILLER_WORDS[] =
    /* There is none. */
    "0 x no not non none nothing without wo has have had na nk nt nr ukn unk unkn unkown unknow uknown "
    "unknwon "
    "un known available avail applicable assigned given issued provided recorded specified found used "
    "present "
    "tagged tagless identified named labeled labelled numbered absent blank empty void other same ditto "
    /* There was one, or will be. */
    "missing lost gone fell fallen off removed torn damaged illegible readable legible scannable scan "
    "scanned "
    "cant cannot unable unableto read sure dont know idk tbd tba tbc tobe determined pending pend later yet "
    "needs need needed awaiting temp temporary new "
    /* What is missing, and who. */
    "tag tags triage mettag id number barcode band wristband name patient pt male female man woman adult "
    "child "
    "john jane baby doe anon anonymous walkin walkup walking wounded self pov "
    "red yellow green gray grey black immediate delayed minor expectant deceased "
    /* From programs and spreadsheets. */
    "null nil nan undefined false objectobject invalid error ref value div default placeholder dummy "
    /* In other languages. */
    "sin etiqueta tarjeta numero hay tiene aplica ninguno ninguna nada desconocido desconocida pendiente sn "
    "nn "
    "sans etiquette aucun aucune inconnu inconnue kein keine ohne unbekannt sem nenhum desconhecido "
    "нет неизвестно 无 無 没有 未知 不明 なし 없음 ";

static bool is_made_of_filler_words(const char *key)
{
    size_t length = strlen(key);
    auto_free bool *word_ends_at = xalloc((length + 1) * sizeof *word_ends_at);
    word_ends_at[0] = true;
    for (size_t at = 0; at < length; at++) {
        for (const char *word = FILLER_WORDS; word_ends_at[at] && *word;) {
            size_t size = strcspn(word, " ");
            if (!strncmp(key + at, word, size))
                word_ends_at[at + size] = true;
            word += size + 1;
        }
    }
    return word_ends_at[length];
}

bool tag_is_filler(const char *text)
{
    auto_free char *tag = tag_normalize(text);
    auto_free char *key = text_search_key(tag ? tag : text);
    return text_length(key) <= TAG_MAX_LENGTH && is_made_of_filler_words(key);
}
