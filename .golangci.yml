version: "2"
linters:
  default: none
  enable: [errcheck, govet, ineffassign, staticcheck, unused]
  settings:
    staticcheck:
      # Avo's programs read as assembly this way.
      dot-import-whitelist:
        - github.com/mmcloughlin/avo/build
        - github.com/mmcloughlin/avo/operand
        - github.com/mmcloughlin/avo/reg
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
