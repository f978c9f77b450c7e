#include "domain/filler.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum {
    LONGEST_FILLER = 64
};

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

bool filler_words_only(const char *text)
{
    auto_free char *key = text_search_key(text);
    if (text_length(key) > LONGEST_FILLER)
        return false;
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
