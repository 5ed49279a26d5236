version: "2"

run:
  tests: true
  allow-serial-runners: true

linters:
  default: standard
  enable:
    - asciicheck
    - bidichk
    - copyloopvar
    - durationcheck
    - errname
    - errorlint
    - exptostd
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - godox
    - intrange
    - makezero
    - mirror
    - misspell
    - modernize
    - nilerr
    - nilnesserr
    - nolintlint
    - predeclared
    - reassign
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
    - whitespace
  settings:
    errcheck:
      # Text for a terminal or a buffer: a buffered writer reports its failure when it is flushed.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 35
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      # A deferred Free only marks its object; errors of the release come out of the next collective call.
      - linters: [errcheck]
        source: 'defer .*\.Free\(\)'
      # These fire on the code that cgo writes around each call.
      - path: ^mpi/
        linters: [gocritic]
        text: dupSubExpr|dupImport|underef

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes: [github.com/bfs-rma/bfs-rma]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
