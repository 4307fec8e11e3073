version: "2"
run:
  timeout: 30m
  allow-parallel-runners: true
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, gocritic, misspell, nolintlint, revive, rowserrcheck, unconvert, usestdlibvars]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    revive:
      rules:
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,*testing.B,testing.TB"}]
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: var-naming
    # The arrows of docs/architecture.md. Tests may cross them.
    depguard:
      rules:
        site:
          files: ["${config-path}/site/**", "!$test"]
          deny:
            - {pkg: "shadowfix/", desc: site imports nothing of ours}
        below-app:
          files: ["${config-path}/readers/**", "${config-path}/trackers/**", "${config-path}/vision/**", "${config-path}/store/**", "${config-path}/internal/**", "!$test"]
          deny:
            - {pkg: "shadowfix/app", desc: data flows up to app}
            - {pkg: "shadowfix/ui", desc: data flows up to ui}
        readers:
          files: ["${config-path}/trackers/**", "${config-path}/vision/**", "${config-path}/store/**", "${config-path}/internal/net/**", "${config-path}/internal/render/**", "!$test"]
          deny:
            - {pkg: "shadowfix/readers", desc: only app joins readers to the rest}
        trackers:
          files: ["${config-path}/readers/**", "${config-path}/vision/**", "${config-path}/store/**", "!$test"]
          deny:
            - {pkg: "shadowfix/trackers", desc: only app joins trackers to the rest}
        vision:
          files: ["${config-path}/readers/**", "${config-path}/trackers/**", "${config-path}/store/**", "!$test"]
          deny:
            - {pkg: "shadowfix/vision", desc: only app joins vision to the rest}
        store:
          files: ["${config-path}/readers/**", "${config-path}/trackers/**", "${config-path}/vision/**", "${config-path}/internal/**", "${config-path}/ui/**", "${config-path}/app/cli/**", "!$test"]
          deny:
            - {pkg: "shadowfix/store", desc: only the jobs of app open the store}
        app:
          files: ["${config-path}/app/**", "!$test"]
          deny:
            - {pkg: "shadowfix/ui", desc: app has no widgets}
        window:
          files: ["${config-path}/ui/**", "!${config-path}/ui/internal/uitest/**", "!$test"]
          deny:
            - {pkg: "shadowfix/app/cli", desc: neither face imports the other}
        pages:
          files: ["${config-path}/ui/internal/**", "!$test"]
          deny:
            - {pkg: "shadowfix/ui/internal/analyse", desc: only ui lists the pages}
            - {pkg: "shadowfix/ui/internal/calibratepage", desc: only ui lists the pages}
            - {pkg: "shadowfix/ui/internal/livepage", desc: only ui lists the pages}
            - {pkg: "shadowfix/ui/internal/readerspage", desc: only ui lists the pages}
            - {pkg: "shadowfix/ui/internal/sitepage", desc: only ui lists the pages}
            - {pkg: "shadowfix/ui/internal/surveypage", desc: only ui lists the pages}
            - {pkg: "shadowfix/ui/internal/visitorspage", desc: only ui lists the pages}
        sql:
          files: ["$all", "!${config-path}/store/**", "!${config-path}/app/internal/apptest/**", "!$test"]
          deny:
            - {pkg: "database/sql", desc: store holds the only SQL}
            - {pkg: "github.com/mattn/go-sqlite3", desc: store holds the only SQL}
        gocv:
          files: ["!${config-path}/internal/testkit/visiontest/**", "$all", "!${config-path}/vision/**", "!$test"]
          deny:
            - {pkg: "gocv.io/", desc: vision is the only importer of gocv}
        fyne:
          files: ["$all", "!${config-path}/ui/**", "!${config-path}/assets/**", "!$test"]
          deny:
            - {pkg: "fyne.io/", desc: ui and assets are the only importers of Fyne}
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
