infix operator |>: AssignmentPrecedence

// A missing coupon takes nothing off.
let due = price * count - coupon ?? 0
let ships = due > 20 && inStock || isGift
let mask = 1 << 4 - 1
