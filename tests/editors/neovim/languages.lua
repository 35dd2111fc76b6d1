-- A row for each language. In `source`, %s stands for an expression that follows astral letters.
-- The hover is asked at the first `*`, and the fix is the one that gives `fixed`.
return {
  {
    name = 'native',
    file = 'sums.mixfix',
    source = 'infixl 6 _+_\ninfixl 7 _*_\ninfix 4 _==_\n{- 𝔸𝔹𝔻 -} %s\n',
    spare = 'a + (b * c)',
    bare = 'a + b * c',
    tree = { '_+_', '├─ a', '└─ _*_  ◀' },
    clash = 'a == b == c',
    fixed = '(a == b) == c',
  },
  {
    name = 'Agda',
    file = 'Sums.agda',
    source = 'module Sums where\ninfixl 6 _+_\ninfixl 7 _*_\ninfix 4 _==_\npostulate\n'
      .. '  a b c : Set\n  _+_ _*_ _==_ : Set → Set → Set\n𝔸𝔹𝔻 = %s\n',
    spare = 'a + (b * c)',
    bare = 'a + b * c',
    tree = { '_+_', '├─ a', '└─ _*_  ◀' },
    clash = 'a == b == c',
    fixed = '(a == b) == c',
  },
  {
    name = 'Haskell',
    file = 'Sums.hs',
    source = 'module Sums where\nf a b c = {- 𝔸𝔹𝔻 -} %s\n',
    spare = 'a + (b * c)',
    bare = 'a + b * c',
    tree = { '_+_', '├─ a', '└─ _*_  ◀' },
    clash = 'a == b == c',
    fixed = '(a == b) == c',
  },
  {
    name = 'Prolog',
    file = 'sums.pl',
    source = ":- op(700, xfx, likes).\nfact('𝔸𝔹𝔻', %s).\n",
    spare = 'a + (b * c)',
    bare = 'a + b * c',
    tree = { '_+_', '├─ a', '└─ _*_  ◀' },
    clash = 'a likes b likes c',
    fixed = '(a likes b) likes c',
  },
}
