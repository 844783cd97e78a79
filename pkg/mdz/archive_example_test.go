package mdz_test

import (
	"archive/tar"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"log"
	"testing/fstest"

	"github.com/mdz/mdz/pkg/mdz"
)

func ExampleArchive() {
	tree := fstest.MapFS{
		"notes/monday.txt":  {Data: []byte("Rain.\nSaw a whale.\n")},
		"notes/tuesday.txt": {Data: []byte("Calm all day.\n")},
	}
	source, sink := io.Pipe()
	go func() {
		w := tar.NewWriter(sink)
		sink.CloseWithError(cmp.Or(w.AddFS(tree), w.Close()))
	}()
	var file bytes.Buffer
	if err := mdz.WriteArchive(&file, source); err != nil {
		log.Fatal(err)
	}

	archive, err := mdz.OpenArchive(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		log.Fatal(err)
	}
	text, err := fs.ReadFile(archive, "notes/tuesday.txt")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", text)

	searcher, err := mdz.NewSearcher(mdz.Query{Patterns: []string{"whale"}})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	_, err = searcher.MatchingFiles(ctx, archive, mdz.FileFilter{}, func(name string, text io.Reader) error {
		_, err := searcher.SearchText(ctx, text, func(line *mdz.Line) error {
			_, err := fmt.Printf("%s:%d:%s\n", name, line.Number, line.Text)
			return err
		})
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// Calm all day.
	// notes/monday.txt:2:Saw a whale.
}
