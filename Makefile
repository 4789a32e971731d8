VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
BUILD = CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X github.com/tapdip/tapdip/cmd/internal/cli.version=$(VERSION)'
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

LINT_VERSION = v2.15.0
LINT = $(shell go env GOPATH)/bin/golangci-lint-$(LINT_VERSION)/golangci-lint
FUZZTIME ?= 20000x

.PHONY: build demo test compat race race-quick lint linter fuzz dist clean

# The three commands, in bin/.
build:
	$(BUILD) -o bin/ ./cmd/...

# A simulated week of trends, the fit of their world and a seeding plan in it, offline, in demo/.
demo: build
	bin/crawl run --source demo --out demo/trends
	bin/analyze demo/trends --graph demo --out demo/study
	bin/solve --graph demo --fit demo/study/fit.json --goal 25% --trend 100 --deadline 6h --out demo/plan

# DuckDB needs cgo, so its test is a module of its own.
test:
	go test ./...
	cd test/duckdb && go test ./...

# The exported names, flags, JSON keys and stored files of each release. It needs the git history.
compat:
	cd test/compat && go test -count=1 ./...

race:
	go test -race -short ./...

# Number crunching is twenty times as slow under the detector, so there only the tests of threads run.
CRUNCHING = /(cmd/(analyze|crawl|solve)|dip$$|plan$$|analysis/internal|internal/cascade|tools|examples)
race-quick:
	go test -race -short $$(go list ./... | grep -Ev '$(CRUNCHING)')
	go test -race -short -run 'Thread|Cancel|Concurren' ./dip ./analysis/internal/... ./internal/cascade

lint: linter
	go vet ./...
	$(LINT) run
	cd test/duckdb && $(LINT) run
	cd test/compat && $(LINT) run

linter: $(LINT)
$(LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# Every fuzz target in turn.
fuzz:
	@set -e; for file in $$(git grep -l '^func Fuzz' -- '*_test.go'); do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z0-9]*\).*/\1/p' $$file); do \
			echo $$target; go test ./$$(dirname $$file) -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x; \
		done; \
	done

# An archive for each platform, in dist/.
dist: $(PLATFORMS:%=dist-%)
dist-%:
	rm -rf dist/tapdip-$(VERSION)-$*
	GOOS=$(firstword $(subst -, ,$*)) GOARCH=$(lastword $(subst -, ,$*)) $(BUILD) -o dist/tapdip-$(VERSION)-$*/ ./cmd/...
	cp -R README.md LICENSE docs examples dist/tapdip-$(VERSION)-$*/
	tar -C dist -czf dist/tapdip-$(VERSION)-$*.tar.gz tapdip-$(VERSION)-$*
	rm -rf dist/tapdip-$(VERSION)-$*

clean:
	rm -rf bin demo dist
