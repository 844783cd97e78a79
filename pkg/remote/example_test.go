package remote_test

import (
	"bytes"
	"context"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"time"

	"github.com/mdz/mdz/pkg/mdz"
	"github.com/mdz/mdz/pkg/remote"
)

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	var packed bytes.Buffer
	w := mdz.NewWriter(&packed)
	_, err := w.Write([]byte("to be or not to be\n"))
	must(err)
	must(w.Close())
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(packed.Bytes()))
	}))
	defer server.Close()

	var client remote.Client
	far, err := client.Open(context.Background(), server.URL+"/play.txt.mdz")
	must(err)
	file, err := mdz.Open(far, far.Size())
	must(err)
	_, err = file.WriteRange(os.Stdout, 9, 9)
	must(err)
	must(far.Close())
	// Output: not to be
}
