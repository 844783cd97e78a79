package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/mdz/mdz/"

// layers lists, from the top down, what each part of the tree may import besides its own packages.
// A name stands for a package and those under it, unless they have a line of their own. "internal/" is left out.
var layers = map[string]string{
	"cmd":            "cli",
	"cmd/mdz-remote": "cli pkg/remote",
	"scripts":        "cli cli/stats/svg pkg/mdz pkg/code",

	"cli":           "cli/outfile cli/printer cli/walk cli/stats cli/stats/svg pkg/mdz pkg/code search archive input machine",
	"cli/printer":   "pkg/mdz machine",
	"cli/walk":      "",
	"cli/outfile":   "",
	"cli/stats":     "cli/stats/svg words words/entropy segment method machine pkg/code",
	"cli/stats/svg": "",

	"pkg/mdz": "search archive repair segment container method input machine pkg/code",

	"search":  "archive segment container method input machine",
	"archive": "segment fallback container method input machine",
	"repair":  "segment container method machine",
	"segment": "words fallback container method input machine pkg/code",

	"fallback":      "words/entropy method machine",
	"words":         "words/entropy method machine pkg/code",
	"words/entropy": "machine",
	"container":     "method input machine",

	"method":     "machine pkg/code",
	"input":      "",
	"machine":    "",
	"pkg/code":   "",
	"pkg/remote": "",

	"testkit": "segment container method machine pkg/code",
	// The reference decoder shares no code with the decoder that it checks.
	"testkit/reference": "",
}

// layerOf returns "" for a package that has no place.
func layerOf(directory string) string {
	for name := strings.TrimPrefix(directory, "internal/"); name != "."; name = path.Dir(name) {
		if _, listed := layers[name]; listed {
			return name
		}
	}
	return ""
}

func mayImport(importer, imported string) bool {
	from := layerOf(importer)
	to := layerOf(imported)
	return from != "" && (from == to || slices.Contains(strings.Fields(layers[from]), to))
}

func sourceTree(t *testing.T) fs.FS {
	tree := os.DirFS("../..")
	if _, err := fs.Stat(tree, "go.mod"); err != nil {
		t.Skip("the source is not beside the test")
	}
	return tree
}

// It reads every file, whatever its build tags. Tests may import what they like.
func TestImportsPointDownwards(t *testing.T) {
	tree := sourceTree(t)
	checked := 0
	visit := func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		for _, imported := range ownImports(t, tree, name) {
			checked++
			if !mayImport(path.Dir(name), imported) {
				t.Errorf("%s may not import %s", name, imported)
			}
		}
		return nil
	}
	for _, top := range []string{"cmd", "internal", "pkg", "scripts"} {
		check(t, fs.WalkDir(tree, top, visit))
	}
	if checked == 0 {
		t.Error("no import was found")
	}
}

func ownImports(t *testing.T, tree fs.FS, name string) (directories []string) {
	source, err := fs.ReadFile(tree, name)
	check(t, err)
	file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
	check(t, err)
	for _, spec := range file.Imports {
		if directory, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); own {
			directories = append(directories, directory)
		}
	}
	return directories
}

func TestTheLayersForbidWhatTheyAreFor(t *testing.T) {
	for _, pair := range [][2]string{
		{"internal/cli", "internal/container/parity"},
		{"internal/cli", "internal/segment"},
		{"internal/search/match", "internal/words/vocab"},
		{"internal/words/vocab", "internal/segment"},
		{"internal/fallback", "internal/words"},
		{"internal/segment", "internal/search"},
		{"internal/repair", "pkg/mdz"},
		{"internal/unlisted", "internal/machine"},
	} {
		if mayImport(pair[0], pair[1]) {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}

// A folder is one floor, so that the diagram in the docs can be drawn.
func TestNoTwoFoldersMayImportEachOther(t *testing.T) {
	folderOf := func(layer string) string {
		folder, _, _ := strings.Cut(layer, "/")
		return folder
	}
	uses := map[[2]string]bool{}
	for importer, allowed := range layers {
		for _, imported := range strings.Fields(allowed) {
			uses[[2]string{folderOf(importer), folderOf(imported)}] = true
		}
	}
	for pair := range uses {
		isInternal := pair[0] != "pkg" && pair[1] != "pkg"
		if isInternal && pair[0] != pair[1] && uses[[2]string{pair[1], pair[0]}] {
			t.Errorf("%s and %s may import each other", pair[0], pair[1])
		}
	}
}

func TestInternalHasAtMostTwelveFolders(t *testing.T) {
	folders, err := fs.ReadDir(sourceTree(t), "internal")
	check(t, err)
	if len(folders) > 12 {
		t.Errorf("it has %d: %v", len(folders), folders)
	}
}

// Each of these costs every run a part of its start-up.
func TestHeavyPackagesStayOut(t *testing.T) {
	sourceTree(t)
	linked, err := exec.Command("go", "list", "-deps", ".").Output()
	check(t, err)
	for _, heavy := range []string{"net/http", "crypto/tls", "html", "encoding/xml", "testing"} {
		if slices.Contains(strings.Fields(string(linked)), heavy) {
			t.Errorf("the program links %s", heavy)
		}
	}
}
