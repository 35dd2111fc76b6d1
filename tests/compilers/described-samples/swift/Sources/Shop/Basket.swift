import Parsing

struct Basket<Item> where Item: Equatable & Hashable {
  var prices: Dictionary<String, Array<Int>> = [:]
  var count = (2 * 3) + 1 {
    didSet { print("\(count - (oldValue * 2)) (a * b) + c") }
  }

  func add<S>(_ more: S, _ extra: Int...)
    where S: Sequence, S.Element == Item {
    print(extra.count + 1)
  }

  func total(of items: [Int], fee: Int? = nil) -> Int {
    var sum = (items.reduce(0, +) * 2) + (fee ?? 0)
    sum += (2 ** (3 ** 2)) * -sum + √sum
    for n in 0..<(items.count - 1) where (n % 2) == 0 {
      sum -= n > 3 ? (n * 2) + 1 : -1
    }
    if (sum > 0) && !items.isEmpty || items.first! + 1 > (sum / 2), let last = items.last {
      return (sum + last) |> { $0 * 2 } |> abs
    }
    let doubled = items.map { $0 * 2 }.count
      + items
        .filter { ($0 & 1) == 0 }
        .count * 2
    guard (doubled + 1) <?> sum else { return (doubled << 1) + 1 }
    sum = (sum as Int) < 3 ? (sum as Int) & 1 : ((items as Any) as? Int) ?? sum + 1 as Int
    switch sum {
    case 1...5: return ~sum &+ (1 * 2)
    default: break
    }
    let text = #"(a * b) + c \(1 + 2)"# + """
      (a * b) + c
      """
    return text.count * (Set<Int>().count + 1) /* (a * b) + c */
  }
}
