package report_test

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tapdip/tapdip/cmd/internal/report"
	"github.com/tapdip/tapdip/cmd/internal/report/browsertest"
	"github.com/tapdip/tapdip/internal/atomicfile"
)

func TestThePageRunsOnlyItsOwnScript(t *testing.T) {
	page := report.New[[]string](`<input data-filter="t" hidden>{{template "warnings" .}}
<table id="t" class="sortable"><thead><tr><th>a</th></tr></thead><tbody></tbody></table>`, nil)
	path := filepath.Join(t.TempDir(), "report.html")
	err := atomicfile.Write(path, func(w io.Writer) error {
		return page.Write(w, report.Page{Title: "</title><b>", Synthetic: true}, []string{"<script>alert(1)</script>"})
	})
	if err != nil {
		t.Fatal(err)
	}
	dom := browsertest.Open(t, path)
	for _, want := range []string{
		`<th tabindex="0">`, `<input data-filter="t">`, // the page's script ran
		"<h1>&lt;/title&gt;&lt;b&gt;</h1>", "<li>&lt;script&gt;alert(1)&lt;/script&gt;</li>", "Synthetic data",
	} {
		if !strings.Contains(dom, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}
