-- Operators that arrive renamed, qualified, re-exported and from an inner module.
module Shop.Laws where

open import Data.List using ([]; _∷_)
import Data.Nat as ℕ
open import Data.Nat.Properties using (+-assoc)
open import Data.Product using (Σ-syntax; _,_)
open import Function using (_$_)
open import Relation.Binary.PropositionalEquality
open import Shop.Basket renaming (_⊕_ to infixl 6 _and_)

open ≡-Reasoning

additive : ∀ a b → ⟦ a and b ⟧ ≡ (⟦ a ⟧ + ⟦ b ⟧)
additive [] b = refl
additive ((n , p) ∷ a) b = begin
  n * p + ⟦ a and b ⟧      ≡⟨ cong (n * p +_) (additive a b) ⟩
  n * p + (⟦ a ⟧ + ⟦ b ⟧)  ≡⟨ sym $ +-assoc (n * p) ⟦ a ⟧ ⟦ b ⟧ ⟩
  (n * p + ⟦ a ⟧) + ⟦ b ⟧  ∎

priced : ∀ a b c → Σ[ n ∈ ℕ ] (n ≡ ⟦ (a and b) and c ⟧ ℕ.+ 1 ℕ.* 2)
priced a b c = ⟦ a and b and c ⟧ + 2 , refl
