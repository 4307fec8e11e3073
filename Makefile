# TAGS=nocv leaves out the camera, and TAGS="nocv nogui" the window too.
export TAGS
GO := scripts/go

.PHONY: run build test lint bench accuracy tune fuzz package setup clean

run: build
	@if [ "$$(uname)" != Linux ] || [ -n "$$DISPLAY$$WAYLAND_DISPLAY" ] && [ -z "$(findstring nogui,$(TAGS))" ]; then \
		build/shadowfix; \
	else \
		echo "There is no display, so here is the demo without a window." >&2; \
		build/shadowfix demo; \
	fi

build: setup
	@[ -e build/shadowfix ] || echo "Building. The first time, Fyne, gocv and SQLite take about 6 minutes on two cores." >&2
	$(GO) build -ldflags '-s -w' -o build/shadowfix .

test:
	@scripts/setup.sh test
	$(GO) test -timeout 30m ./...

lint:
	@scripts/setup.sh lint
	scripts/lint-python
	$(GO) vet ./...
	scripts/lint ./...

# One package at a time, so that benchmarks do not compete for cores.
bench:
	@scripts/setup.sh test
	$(GO) test -p 1 -timeout 60m -run '^$$' -bench '$(or $(BENCH),.)' -benchmem ./...

accuracy:
	go run -tags nocv,nogui ./test/accuracy

tune:
	go test -tags nocv,nogui,tune -timeout 2h -run TestTune -v ./trackers/shadow -pairs $(or $(PAIRS),24)

fuzz: setup
	scripts/fuzz.sh $(or $(FUZZTIME),20s)

package: build
	scripts/package.sh

setup:
	@scripts/setup.sh

clean:
	rm -rf build map.png
