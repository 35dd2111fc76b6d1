groups:
  - name: api
    rules:
      - alert: ManyErrors
        expr: rate(errors_total[5m]) / rate(requests_total[5m]) * 100 > 5 and up == 1
