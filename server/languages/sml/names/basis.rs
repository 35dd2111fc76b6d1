//! The values of the Basis that are words and that nobody makes infix, as many do `sub` or `andb`.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const TOP_LEVEL: &str = "! ~ Bind Chr Div Domain EQUAL Empty Fail GREATER LESS Match NONE Option Overflow SOME Size Span \
    Subscript abs app ceil chr concat exnMessage exnName explode false floor foldl foldr getOpt hd ignore implode isSome \
    length map nil not null ord print real ref rev round size str substring tl true trunc use valOf vector";

const CONVERSIONS: &str = "compare fromString scan toString";
const NUMBERS: &str = "fmt fromInt fromLarge fromLargeInt max min precision sameSign sign toInt toLarge toLargeInt";
const SEQUENCES: &str = "all collate exists find tabulate";
const INDEXED: &str = "appi findi foldli foldri fromList mapi maxLen update";
const TEXTS: &str = "collate concatWith extract fields isPrefix isSubstring isSuffix tokens translate";

/// Besides those at top level.
fn members(structure: &str) -> &'static [&'static str] {
    match structure {
        "List" => &[SEQUENCES, "drop filter getItem last mapPartial nth partition revAppend take"],
        "ListPair" => &["all allEq appEq exists foldlEq foldrEq mapEq unzip zip zipEq"],
        "Option" => &["compose composePartial filter join mapPartial"],
        "Vector" | "CharVector" | "Word8Vector" => &[SEQUENCES, INDEXED],
        "Array" | "CharArray" | "Word8Array" => &[SEQUENCES, INDEXED, "array copy copyVec modify modifyi"],
        "Bool" => &[CONVERSIONS],
        "Int" | "Int32" | "Int64" | "IntInf" | "LargeInt" => &[CONVERSIONS, NUMBERS, "maxInt minInt"],
        "Word" | "Word8" | "Word32" | "Word64" | "LargeWord" => &[CONVERSIONS, NUMBERS, "notb toIntX wordSize"],
        "Real" => &[CONVERSIONS, NUMBERS, "isFinite isNan negInf posInf"],
        "Math" => &["acos asin atan atan2 cos cosh e exp ln log10 pi sin sinh sqrt tan tanh"],
        "Char" => &[
            CONVERSIONS,
            "contains isAlpha isAlphaNum isAscii isCntrl isDigit isGraph isHexDigit isLower isPrint isPunct isSpace",
            "isUpper notContains pred succ toLower toUpper",
        ],
        "String" => &[CONVERSIONS, TEXTS, "fromCString maxSize toCString"],
        "Substring" => &[
            TEXTS,
            "base compare dropl dropr first full getc isEmpty position slice splitAt splitl splitr string takel taker",
            "triml trimr",
        ],
        "StringCvt" => &["BIN DEC EXACT FIX GEN HEX OCT SCI dropl padLeft padRight scanString skipWS splitl takel"],
        "TextIO" => &[
            "closeIn closeOut endOfStream flushOut input input1 inputAll inputLine inputN lookahead openAppend openIn",
            "openOut openString output output1 stdErr stdIn stdOut",
        ],
        _ => &[],
    }
}

pub fn is_at_top_level(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| TOP_LEVEL.split(' ').collect());
    NAMES.contains(name)
}

pub fn values_of(structure: &str) -> impl Iterator<Item = &'static str> {
    members(structure).iter().flat_map(|names| names.split(' '))
}
