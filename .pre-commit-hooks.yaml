# `python` builds the wheel, which follows Cargo.lock. `rust` would take the newest dependencies.
- id: mixfix-fmt
  name: mixfix fmt
  description: Remove the parentheses that are not needed
  entry: mixfix fmt
  language: python
  types: [text]
  files: '\.(agda|lagda(\.(md|tex|rst|org|typ|tree))?|hs|lhs|pl|pro|prolog|plt|chr|sml|sig|fun|ML|v|y|yy|ypp|yxx|mixfix)$'
  # The program uses every core by itself, and reads a shared import once.
  require_serial: true

- id: mixfix-check
  name: mixfix check
  description: Report missing parentheses and illegal declarations
  entry: mixfix check
  language: python
  # A new fixity can break a file that the commit does not touch.
  pass_filenames: false
  always_run: true
