- id: threadlint
  name: threadlint
  description: Checks the screw threads of staged drawings against ГОСТ and ОСТ standards
  entry: threadlint hook git --staged
  language: python
  files: '(?i)(\.(cdw|csv|dwg|dxf|frw|ods|pdf|spw|tsv|txt|xls|xlsm|xlsx)|(^|/)threadlint\.toml)$'
  require_serial: true
