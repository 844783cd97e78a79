package main

import (
	"errors"
	"fmt"
	"net/http/httptest"
	"path/filepath"
	"strconv"
)

// An errand is a command that reads a file by its URL.
type errand struct {
	work, file string
	command    command
}

// remote reads files from a server on the loopback interface that answers late.
func (b *bench) remote() error {
	if err := words("install", filepath.Join(filepath.Dir(b.mdz), "mdz-remote"), b.work).do(); err != nil {
		return err
	}
	distant := new(distantServer)
	server := httptest.NewServer(distant)
	defer server.Close()
	url := server.URL + "/file.mdz"

	text, err := b.packed(mdzDefault, b.text)
	ofArchive, archiveErr := b.archiveErrands(url)
	ofLog, logErr := b.logErrand(url)
	if err := errors.Join(err, archiveErr, logErr); err != nil {
		return err
	}
	ofText := errand{"4 KiB of " + filepath.Base(b.text), text, words("mdz cat --bytes", fmt.Sprint(size(b.text)/2, ":4K"), url)}
	printHeader(fmt.Sprintf("From a server that adds %v to each request", remoteDelay), "Work", "ms", "Rounds", "Requests", "MB", "Percent of the file")
	for _, e := range append(ofArchive, ofText, ofLog) {
		if err := b.printErrand(distant, e); err != nil {
			return err
		}
	}

	distant.offer(text)
	piped := shell(`curl -sf --noproxy '*' "$1" | mdz -d`, url)
	whole := against("Unpacking "+filepath.Base(b.text), words("mdz -dc", url), "curl, piped to mdz -d", piped)
	return b.printContests("A whole file from that server", []contest{whole})
}

func (b *bench) printErrand(distant *distantServer, e errand) error {
	distant.offer(e.file)
	times, err := b.race(e.command)
	if err != nil {
		return err
	}
	distant.offer(e.file)
	if _, err := b.measure(e.command); err != nil {
		return err
	}
	spent := distant.offer("")
	printRow(e.work, milliseconds(times[0].time), strconv.Itoa(spent.rounds), strconv.Itoa(spent.requests),
		twoPlaces(float64(spent.bytes)/1e6), twoPlaces(100*float64(spent.bytes)/float64(size(e.file))))
	return nil
}

func (b *bench) archiveErrands(url string) (errands []errand, err error) {
	p, err := b.findProject()
	if p == nil {
		return nil, err
	}
	archive, file, err := b.archiveOf(p)
	for _, name := range p.names {
		errands = append(errands, errand{code(name) + " in the archive", archive, words("mdz grep -n", name, url)})
	}
	return append(errands, errand{code(filepath.Base(file)) + " of the archive", archive, words("mdz archive cat", url, file)}), err
}

func (b *bench) logErrand(url string) (errand, error) {
	access, _, err := b.trafficLogs()
	if err != nil {
		return errand{}, err
	}
	window, _, err := tenMinutesOf(access.path)
	indexed, packErr := b.packed(mdzIndexed, access.path)
	return errand{"Ten minutes of the indexed access log", indexed, window.on(url)}, errors.Join(err, packErr)
}
