// Package report is the page that every report.html is built on: one file that
// loads nothing, with a shared style and a few shared parts.
//
// A report's body is an html/template, so users' text stays text. It may use
//
//	{{template "figure" F}}      a figure.Figure with its caption
//	{{template "warnings" W}}    a []string, as a list; nothing if it is empty
//	{{template "settings" S}}    a []Setting, as a table
//	{{number X}} {{percent X}} {{count N}}
//
// and the classes of style.css. A table of class "sortable" sorts when a heading
// is clicked, and an <input data-filter="ID"> filters the table with that id.
// Put users' names in <bdi>, so that right-to-left text keeps to itself.
package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/tapdip/tapdip/internal/words"
)

var (
	//go:embed page.html
	page string
	//go:embed style.css
	style string
	//go:embed tables.js
	script string
)

// A Page is what surrounds a report's body.
type Page struct {
	Title     string
	Subtitle  string
	Synthetic bool   // shows a banner that says the data is generated
	Version   string // of the program, for the footer
	Script    string // the report's own, which runs after the shared one; never users' text
}

// A Setting is one row of the table that lets a reader repeat a run.
type Setting struct{ Name, Value string }

// A Template writes pages whose body is filled from a T.
type Template[T any] struct{ page *template.Template }

// New parses a body, which may call funcs too. It panics if the body is not a
// valid template.
func New[T any](body string, funcs template.FuncMap) Template[T] {
	t := template.New("page").Funcs(template.FuncMap{
		"number": words.Number, "percent": words.Percent, "count": words.Count[int],
	}).Funcs(funcs)
	template.Must(t.Parse(page))
	template.Must(t.New("body").Parse(body))
	return Template[T]{t}
}

// Write writes a whole page.
func (t Template[T]) Write(w io.Writer, p Page, body T) error {
	// Browsers hash a script after turning CRLF into LF.
	code := strings.ReplaceAll(script+p.Script, "\r\n", "\n")
	hash := sha256.Sum256([]byte(code))
	return t.page.Execute(w, struct {
		Page
		Style      template.CSS
		Script     template.JS
		ScriptHash string
		Body       T
	}{p, template.CSS(style), template.JS(code), base64.StdEncoding.EncodeToString(hash[:]), body})
}
