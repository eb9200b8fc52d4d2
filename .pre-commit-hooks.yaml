- id: flpdsl-check
  name: flpdsl check
  description: Report the errors and warnings of .flp models.
  entry: flpdsl check --allow-parts
  language: python
  files: (?i)\.flp$
- id: flpdsl-fmt
  name: flpdsl fmt
  description: Rewrite .flp files in the canonical form.
  entry: flpdsl fmt
  language: python
  files: (?i)\.flp$
