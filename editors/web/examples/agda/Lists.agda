module Lists where

open import Data.Bool using (if_then_else_)
open import Data.List using (List; []; _∷_; _++_; length)
open import Data.Nat using (ℕ; _+_; _*_; _≤ᵇ_)

pad : ℕ → List ℕ → List ℕ
pad n xs =
  if n * 2 ≤ᵇ length xs + 1 then xs else 0 ∷ xs ++ (n ∷ [])
