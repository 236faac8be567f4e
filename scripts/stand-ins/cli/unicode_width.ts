const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu;

/** Stands in for `unicodeWidth`, for the commonest wide characters and for combining marks. */
export function unicodeWidth(text: string): number {
  return [...text.replace(/\p{Mark}/gu, "").replace(WIDE, "..")].length;
}
