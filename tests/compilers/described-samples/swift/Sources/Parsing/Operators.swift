precedencegroup Piping {
  associativity: left
  higherThan: AssignmentPrecedence
  lowerThan: TernaryPrecedence
}
precedencegroup Power { associativity: right higherThan: MultiplicationPrecedence }

infix operator |> : Piping
infix operator **: Power
infix operator <?>
prefix operator √

public func |> <A, B>(value: A, apply: (A) -> B) -> B { apply(value) }
public func ** (base: Int, power: Int) -> Int { (0..<power).reduce(1) { all, _ in all * base } }
public func <?> (one: Int, other: Int) -> Bool { one == other }
public prefix func √ (value: Int) -> Int { value / 2 }
