-- Operators of our own, on levels among those of the library.
module Shop.Basket where

open import Data.Bool using (Bool; if_then_else_; _∧_; not)
open import Data.List using (List; []; _∷_; _++_; map; sum)
open import Data.Nat public using (ℕ; _+_; _*_; _∸_; _≤ᵇ_)
open import Data.Product using (_×_; _,_)

Basket : Set
Basket = List (ℕ × ℕ)

infixr 5 _⊕_
_⊕_ : Basket → Basket → Basket
[] ⊕ ys = ys
(x ∷ xs) ⊕ ys = x ∷ (xs ⊕ ys)

⟦_⟧ : Basket → ℕ
⟦ [] ⟧ = 0
⟦ (count , price) ∷ rest ⟧ = (count * price) + ⟦ rest ⟧

total : List ℕ → (ℕ → ℕ) → ℕ
total xs f = sum (map f xs)

infix 5 total
syntax total xs (λ x → e) = ∑[ x ∈ xs ] e

due : Bool → Basket → ℕ
due member b = if (member ∧ (100 ≤ᵇ ⟦ b ⟧)) then ⟦ b ⟧ ∸ (5 + 5) else ⟦ b ⟧

postage : List ℕ → ℕ
postage weights = ∑[ w ∈ map (_+ 1) (weights ++ 0 ∷ []) ] (2 * w + 3)
