// A name as a passport spells it. The daemon's searches use the same letters: sql/functions/3_patient/spellings.sql.
import { keyOf } from "./words";

const PAIRS = `äæ=ae å=aa öøœ=oe ü=ue ß=ss þ=th ðđ=d ħ=h ı=i ł=l ŋ=n ŧ=t
  а=a б=b в=v гґѓ=g дђћ=d еёэ=e єъ=ie ж=zh з=z ѕџ=dz ийії=i ј=j кќ=k л=l љ=lj м=m н=n
  њ=nj о=o п=p р=r с=s т=t уў=u ф=f х=kh ц=ts ч=ch ш=sh щ=shch ы=y ь= ю=iu я=ia
  α=a β=v γ=g δ=d ε=e ζ=z ηι=i θ=th κ=k λ=l μ=m ν=n ξ=x οω=o π=p ρ=r σς=s τ=t υ=y φ=f χ=ch ψ=ps`;

const LETTERS = new Map(
  PAIRS.split(/\s+/).flatMap((pair) => {
    const [letters = "", spelled = ""] = pair.split("=");
    return [...letters].map((letter) => [letter, spelled] as const);
  }),
);

function passportKey(text: string): string {
  const letters = text.normalize("NFKC").toLowerCase().replace(/ο[υύ]/g, "ou");
  const spelled = [...letters].map((one) => LETTERS.get(one) ?? LETTERS.get(one.normalize("NFD").charAt(0)) ?? one);
  return keyOf(spelled.join("")).replaceAll("uxx", "ue").replaceAll("nxx", "n");
}

/** "Sørensen" is "sorensen" and "soerensen". */
export const spellingsOf = (text: string): string[] =>
  [...new Set([keyOf(text), keyOf(text).replaceAll("ø", "o"), passportKey(text)])].filter(Boolean);
