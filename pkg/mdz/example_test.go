package mdz_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/mdz/mdz/pkg/mdz"
)

// tides returns a small compressed file.
func tides() []byte {
	var file bytes.Buffer
	w := mdz.NewWriter(&file)
	_, err := io.WriteString(w, "The tide came in.\nThe gulls flew off.\nThe tide went out.\n")
	if err := errors.Join(err, w.Close()); err != nil {
		log.Fatal(err)
	}
	return file.Bytes()
}

func Example() {
	var file bytes.Buffer
	w := mdz.NewWriter(&file, mdz.WithLevel(mdz.BestCompression))
	if _, err := io.WriteString(w, "Words, ranked and coded.\n"); err != nil {
		log.Fatal(err)
	}
	if err := w.Close(); err != nil {
		log.Fatal(err)
	}

	r, err := mdz.NewReader(&file, mdz.WithMaxOutput(1<<20))
	if err != nil {
		log.Fatal(err)
	}
	if _, err := io.Copy(os.Stdout, r); err != nil {
		log.Fatal(err)
	}
	// Output: Words, ranked and coded.
}

func ExampleOpen() {
	file := tides()
	f, err := mdz.Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		log.Fatal(err)
	}
	offset, err := f.LineOffset(2)
	if err != nil {
		log.Fatal(err)
	}
	text := make([]byte, 9)
	if _, err := f.ReadAt(text, offset); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d lines; the second starts with %q\n", f.Lines(), text)
	// Output: 3 lines; the second starts with "The gulls"
}

func ExampleSearcher_Search() {
	s, err := mdz.NewSearcher(mdz.Query{Patterns: []string{"tide"}, WholeWords: true})
	if err != nil {
		log.Fatal(err)
	}
	_, err = s.Search(context.Background(), bytes.NewReader(tides()), func(line *mdz.Line) error {
		_, err := fmt.Printf("%d: %s\n", line.Number, line.Text)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 1: The tide came in.
	// 3: The tide went out.
}

func ExampleRecover() {
	file := tides()
	file[len(file)/2] ^= 0x10
	recovery, err := mdz.Recover(os.Stdout, bytes.NewReader(file), int64(len(file)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(recovery.Repairs, "repaired,", len(recovery.Unverified), "unverified")
	// Output:
	// The tide came in.
	// The gulls flew off.
	// The tide went out.
	// 1 repaired, 0 unverified
}
