infix 1 |>
fun x |> f = f x

infixr 5 +++
fun xs +++ ys = rev xs @ ys

val longest = 1 + 2 * 3 :: [4] +++ [5, 6] |> length
