version: "2"
linters:
  default: none
  enable: [depguard, errcheck, govet, ineffassign, staticcheck, unused]
  settings:
    # What each package under transform may import of this module, beside the shared ones.
    depguard:
      rules:
        points:
          files: ["**/transform/internal/points/*.go", "!$test"]
          list-mode: lax
          deny: &above
            - {pkg: github.com/go-otari/otari/transform, desc: see the layout in docs/internals.md}
            - {pkg: github.com/go-otari/otari/adapters, desc: see the layout in docs/internals.md}
        neighbors:
          files: ["**/transform/internal/neighbors/*.go", "!$test"]
          list-mode: lax
          deny: *above
        marginal:
          files: ["**/transform/internal/marginal/*.go", "!$test"]
          list-mode: lax
          deny: *above
        lbfgs:
          files: ["**/transform/internal/lbfgs/*.go", "!$test"]
          list-mode: lax
          deny: *above
        coreset:
          files: ["**/transform/internal/coreset/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/neighbors
            - github.com/go-otari/otari/transform/internal/points
        classify:
          files: ["**/transform/internal/classify/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/lbfgs
            - github.com/go-otari/otari/transform/internal/neighbors
        pointcost:
          files: ["**/transform/internal/pointcost/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/neighbors
        labels:
          files: ["**/transform/internal/labels/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/points
        domains:
          files: ["**/transform/internal/domains/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/marginal
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/points
        geometry:
          files: ["**/transform/internal/geometry/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/neighbors
            - github.com/go-otari/otari/transform/internal/pointcost
            - github.com/go-otari/otari/transform/internal/points
        transport:
          files: ["**/transform/internal/transport/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/pointcost
            - github.com/go-otari/otari/transform/internal/points
        rowmap:
          files: ["**/transform/internal/rowmap/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/marginal
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/transport
        infer:
          files: ["**/transform/internal/infer/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/neighbors
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/transport
        baseline:
          files: ["**/transform/internal/baseline/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/points
        trust:
          files: ["**/transform/internal/trust/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/neighbors
            - github.com/go-otari/otari/transform/internal/points
        stack:
          files: ["**/transform/internal/stack/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/baseline
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/trust
        assess:
          files: ["**/transform/internal/assess/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/baseline
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/regress
            - github.com/go-otari/otari/transform/internal/rowmap
            - github.com/go-otari/otari/transform/internal/transport
        regress:
          files: ["**/transform/internal/regress/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/lbfgs
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/transport
        audit:
          files: ["**/transform/internal/audit/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/points
        record:
          files: ["**/transform/internal/record/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/assess
            - github.com/go-otari/otari/transform/internal/belief
            - github.com/go-otari/otari/transform/internal/coreset
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/marginal
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/regress
            - github.com/go-otari/otari/transform/internal/rowmap
            - github.com/go-otari/otari/transform/internal/stack
            - github.com/go-otari/otari/transform/internal/transport
            - github.com/go-otari/otari/transform/internal/trust
        novelty:
          files: ["**/transform/internal/novelty/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/neighbors
            - github.com/go-otari/otari/transform/internal/points
        predict:
          files: ["**/transform/internal/predict/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/neighbors
            - github.com/go-otari/otari/transform/internal/points
        drift:
          files: ["**/transform/internal/drift/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/marginal
            - github.com/go-otari/otari/transform/internal/points
        belief:
          files: ["**/transform/internal/belief/*.go", "!$test"]
          list-mode: lax
          deny: *above
          allow:
            - github.com/go-otari/otari/transform/internal/assess
            - github.com/go-otari/otari/transform/internal/baseline
            - github.com/go-otari/otari/transform/internal/classify
            - github.com/go-otari/otari/transform/internal/domains
            - github.com/go-otari/otari/transform/internal/geometry
            - github.com/go-otari/otari/transform/internal/infer
            - github.com/go-otari/otari/transform/internal/labels
            - github.com/go-otari/otari/transform/internal/novelty
            - github.com/go-otari/otari/transform/internal/points
            - github.com/go-otari/otari/transform/internal/predict
            - github.com/go-otari/otari/transform/internal/rowmap
            - github.com/go-otari/otari/transform/internal/stack
            - github.com/go-otari/otari/transform/internal/transport
            - github.com/go-otari/otari/transform/internal/trust
        # Sentences are made of values, so their room knows no other. Only the command's side knows its flags.
        wording:
          files: ["**/internal/wording/*.go", "!$test"]
          list-mode: lax
          deny: *above
        flags:
          files: ["**/adapters/*.go", "**/adapters/plots/**", "**/adapters/files/**", "**/adapters/internal/**", "**/transform/**"]
          list-mode: lax
          deny:
            - {pkg: github.com/go-otari/otari/internal/flags, desc: a library names no flag}
        # Each room under adapters imports only those before it, and only grids knows golearn's.
        table:
          files: ["**/adapters/internal/table/*.go", "!$test"]
          list-mode: lax
          deny: &rooms
            - {pkg: github.com/go-otari/otari/adapters, desc: see the layout in docs/internals.md}
            - {pkg: github.com/sjwhitworth/golearn, desc: golearn's grids belong in package grids}
        columns:
          files: ["**/adapters/internal/columns/*.go", "!$test"]
          list-mode: lax
          deny: *rooms
          allow:
            - github.com/go-otari/otari/adapters/internal/table
        frames:
          files: ["**/adapters/internal/frames/*.go", "!$test"]
          list-mode: lax
          deny: *rooms
          allow:
            - github.com/go-otari/otari/adapters/internal/columns
            - github.com/go-otari/otari/adapters/internal/table
        grids:
          files: ["**/adapters/internal/grids/*.go", "!$test"]
          list-mode: lax
          deny: *rooms
          allow:
            - github.com/go-otari/otari/adapters/internal/columns
            - github.com/go-otari/otari/adapters/internal/frames
            - github.com/go-otari/otari/adapters/internal/table
            - github.com/sjwhitworth/golearn/base
        # The solvers check each other, so they share no code.
        dual:
          files: ["**/otari/internal/dual/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/go-otari/otari/otari/internal/dykstra, desc: only package otari uses a solver}
            - {pkg: github.com/go-otari/otari/otari/internal/simplex, desc: only package otari uses a solver}
        other-solvers:
          files: ["**/otari/internal/dykstra/*.go", "**/otari/internal/simplex/*.go", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/go-otari/otari/otari/internal/dual, desc: only package otari uses a solver}
            - {pkg: github.com/go-otari/otari/otari/internal/dykstra, desc: only package otari uses a solver}
            - {pkg: github.com/go-otari/otari/otari/internal/simplex, desc: only package otari uses a solver}
        # What each package under the dual solver may import of it.
        dual-row:
          files: ["**/dual/row/*.go", "**/dual/cluster/*.go", "**/dual/tuning/*.go", "!$test"]
          list-mode: lax
          deny: &driver
            - {pkg: github.com/go-otari/otari/otari/internal/dual, desc: see the layout in docs/internals.md}
          allow:
            - github.com/go-otari/otari/otari/internal/dual/tuning
        dual-problem:
          files: ["**/dual/problem/*.go", "!$test"]
          list-mode: lax
          deny: *driver
          allow:
            - github.com/go-otari/otari/otari/internal/dual/row
            - github.com/go-otari/otari/otari/internal/dual/tuning
        dual-hessian:
          files: ["**/dual/hessian/*.go", "**/dual/truncate/*.go", "!$test"]
          list-mode: lax
          deny: *driver
          allow:
            - github.com/go-otari/otari/otari/internal/dual/problem
            - github.com/go-otari/otari/otari/internal/dual/row
            - github.com/go-otari/otari/otari/internal/dual/tuning
        dual-interior:
          files: ["**/dual/interior/*.go", "!$test"]
          list-mode: lax
          deny: *driver
          allow:
            - github.com/go-otari/otari/otari/internal/dual/hessian
            - github.com/go-otari/otari/otari/internal/dual/problem
            - github.com/go-otari/otari/otari/internal/dual/row
            - github.com/go-otari/otari/otari/internal/dual/tuning
        dual-sweep:
          files: ["**/dual/sweep/*.go", "!$test"]
          list-mode: lax
          deny: *driver
          allow:
            - github.com/go-otari/otari/otari/internal/dual/hessian
            - github.com/go-otari/otari/otari/internal/dual/problem
            - github.com/go-otari/otari/otari/internal/dual/row
            - github.com/go-otari/otari/otari/internal/dual/truncate
            - github.com/go-otari/otari/otari/internal/dual/tuning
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
