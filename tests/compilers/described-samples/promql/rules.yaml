groups:
  - name: (a * b) + c
    rules:
      - alert: Plain
        expr: (used * 100) + spare > 90 and up == 1  # (a * b) + c
        annotations:
          expr: (a * b) + c
          description: |
            expr: (a * b) + c
      - alert: StartsWithBraces
        expr: ({job="a"} * 2) + 1
      - expr: '(free{mount!~"/(tmp|run)"} * 100) + 1 < 10'
        alert: Quoted
      - record: block
        expr: |
          (
            max_over_time((a - b)[10m:1m]) * 2
          ) + ignoring (zone) (c % 7)
          # (a * b) + c
          or -d atan2 e
      - record: folded
        expr: >-
          (a * b) +
          c * on (x) group_right () (d ^ 2)
      - record: next_line
        expr:
          a - (b - c) - (d * e)
