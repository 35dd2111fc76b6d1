/-- The larger of two numbers. -/
infixl:68 " ⊔ " => Nat.max

def cost (base rate hours : Nat) : Nat :=
  base + rate * hours ⊔ 40 - (2 ^ 3)

theorem bounded (a b c : Nat) :
    a ≤ b ∧ b ≤ c → a ⊔ b + 1 ≤ c * 2 ∨ c = 0 := by
  simp only [Nat.max_def]
  split <;> omega
