// One row for each language. `text` holds the four expressions below, under these fixities:
// + is infixl 6, * is infixl 7, <+ is infixl 5 and +> is infixr 5.
export const GROUPED = 'a + b * c';
export const UNFAMILIAR = 'a <+ c * b';
export const AMBIGUOUS = 'a <+ b +> c';
export const SPARE = '(c * b) + (a)';

// The project writes `*` in `+` bare, and is not used to `*` in `<+`.
export const SETTINGS = '[meetings.bare]\n"+" = ["*"]\n[meetings.keep]\n"<+" = ["*"]\n';

const FIXITIES = 'infixl 6 _+_\ninfixl 7 _*_\ninfixl 5 _<+_\ninfixr 5 _+>_\n';

export const LANGUAGES = [
  {
    name: 'native',
    file: 'sums.mixfix',
    plus: '_+_',
    times: '_*_',
    isHost: false,
    text: `${FIXITIES}\n${GROUPED}\n${AMBIGUOUS}\n${SPARE}\n${UNFAMILIAR}\n`,
  },
  {
    name: 'Agda',
    file: 'Sums.agda',
    plus: '_+_',
    times: '_*_',
    isHost: true,
    text: `module Sums where

postulate
  N : Set
  a b c : N
  _+_ _*_ _<+_ _+>_ : N → N → N

${FIXITIES}
x = ${GROUPED}
y = ${AMBIGUOUS}
z = ${SPARE}
w = ${UNFAMILIAR}
`,
  },
  {
    name: 'Haskell',
    file: 'Sums.hs',
    plus: '+',
    times: '*',
    isHost: true,
    text: `module Sums where

infixl 5 <+
infixr 5 +>
(<+) = const
(+>) = const

x a b c = ${GROUPED}
y a b c = ${AMBIGUOUS}
z a b c = ${SPARE}
w a b c = ${UNFAMILIAR}
`,
  },
  {
    name: 'Standard ML',
    file: 'sums.sml',
    plus: '+',
    times: '*',
    isHost: true,
    text: `infix 5 <+
infixr 5 +>
fun a <+ _ = a
fun _ +> b = b

fun x a b c = ${GROUPED}
fun y a b c = ${AMBIGUOUS}
fun z a b c = ${SPARE}
fun w a b c = ${UNFAMILIAR}
`,
  },
];
