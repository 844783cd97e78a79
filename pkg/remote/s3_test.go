package remote

import (
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func useS3(t *testing.T, s *server) {
	t.Setenv("AWS_ENDPOINT_URL", s.URL)
	t.Setenv("AWS_ACCESS_KEY_ID", "id")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	t.Setenv("AWS_SESSION_TOKEN", "secret-token")
}

const (
	configFile = `[default]
region = eu-west-1
[profile work]
region = cn-north-1
[profile local]
endpoint_url = http://127.0.0.1:1/all
[profile service]
endpoint_url = http://127.0.0.1:1/all
services = mine
[services mine]
s3 =
  endpoint_url = http://127.0.0.1:80/
[profile role]
role_arn = arn:aws:iam::1:role/r
credential_source = Ec2InstanceMetadata
[profile process]
credential_process = echo '{"Version":1,"AccessKeyId":"made","SecretAccessKey":"secret"}'
[profile broken]
credential_process = echo secret
`
	credentialsFile = "[work]\r\naws_access_key_id = worker\r\naws_secret_access_key = secret\r\n"
)

// It only looks at the request that would be sent.
func TestSettingsComeFromVariablesAndFiles(t *testing.T) {
	for variable, text := range map[string]string{"AWS_CONFIG_FILE": configFile, "AWS_SHARED_CREDENTIALS_FILE": credentialsFile} {
		path := filepath.Join(t.TempDir(), "file")
		check(t, os.WriteFile(path, []byte(text), 0o600))
		t.Setenv(variable, path)
	}
	for _, c := range []struct{ variables, url, want string }{
		{"", "s3://b/a b+c//é?", "https://b.s3.eu-west-1.amazonaws.com/a%20b%2Bc//%C3%A9%3F unsigned"},
		{"AWS_CONFIG_FILE=missing", "s3://b.c/k", "https://s3.us-east-1.amazonaws.com/b.c/k unsigned"},
		{"AWS_PROFILE=work", "s3://b/k", "https://b.s3.cn-north-1.amazonaws.com.cn/k worker"},
		{"AWS_PROFILE=work AWS_REGION=r AWS_ACCESS_KEY_ID=id AWS_SECRET_ACCESS_KEY=secret", "s3://b/k", "https://b.s3.r.amazonaws.com/k id"},
		{"AWS_PROFILE=local", "s3://b/k", "http://127.0.0.1:1/all/b/k unsigned"},
		{"AWS_PROFILE=service", "s3://b/k", "http://127.0.0.1/b/k unsigned"},
		{"AWS_PROFILE=service AWS_ENDPOINT_URL=http://127.0.0.1:2", "s3://b/k", "http://127.0.0.1:2/b/k unsigned"},
		{"AWS_ENDPOINT_URL=http://127.0.0.1:2 AWS_ENDPOINT_URL_S3=http://127.0.0.1:3", "s3://b/k", "http://127.0.0.1:3/b/k unsigned"},
		{"AWS_PROFILE=process", "s3://b/k", "/k made"},
		{"AWS_PROFILE=broken", "s3://b/k", "credential_process gave no keys"},
		{"AWS_PROFILE=role", "s3://b/k", "aws configure export-credentials"},
		{"AWS_PROFILE=mistyped", "s3://b/k", `no AWS profile "mistyped"`},
		{"AWS_SECRET_ACCESS_KEY=secret", "s3://b/k", "only one of"},
		{"AWS_ENDPOINT_URL=me:secret@127.0.0.1", "s3://b/k", "endpoint is not a valid"},
		{"AWS_REGION=a/b", "s3://b/k", "region is not a valid"},
	} {
		t.Run(c.variables, func(t *testing.T) {
			if _, err := os.Stat("/bin/sh"); err != nil && strings.HasSuffix(c.variables, "process") {
				t.Skip("there is no shell")
			}
			for variable := range strings.FieldsSeq(c.variables) {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
			if got := describeRequest(t, c.url); !strings.Contains(got, c.want) || strings.Contains(got, "secret") {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// describeRequest returns a URL and who signs for it, or an error's words.
func describeRequest(t *testing.T, url string) string {
	r, err := new(Client).locate(url)
	if err != nil {
		return err.Error()
	}
	request := (&http.Request{Method: http.MethodGet, URL: r.origin.url(), Header: http.Header{}}).WithContext(t.Context())
	if err := r.origin.authorize(request); err != nil {
		return err.Error()
	}
	_, signer, found := strings.Cut(request.Header.Get("Authorization"), "Credential=")
	if !found {
		signer = "unsigned"
	}
	return request.URL.String() + " " + signer
}

func TestABucketInAnotherRegionIsFoundOnce(t *testing.T) {
	for _, inHeader := range []bool{true, false} {
		misdirected := 0
		useS3(t, serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
			if strings.Contains(r.Header.Get("Authorization"), "/eu-north-1/s3/") {
				behave(w, r, n)
				return
			}
			misdirected++
			if inHeader {
				w.Header().Set("X-Amz-Bucket-Region", "eu-north-1")
				w.WriteHeader(http.StatusMovedPermanently)
			} else {
				http.Error(w, "<Error><Region>eu-north-1</Region></Error>", http.StatusBadRequest)
			}
		}))
		c := new(Client)
		wantContent(t, c, "s3://bucket/a")
		wantContent(t, c, "s3://bucket/b")
		if misdirected != 1 {
			t.Errorf("%d requests went to the wrong region", misdirected)
		}
	}
}

func TestARefusalGivesItsCodeAndNoKeys(t *testing.T) {
	useS3(t, serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) {
		http.Error(w, fmt.Sprintf("<Error><Code>ExpiredToken</Code><Message>%v</Message></Error>", r.Header), http.StatusForbidden)
	}))
	_, err := readAll(t, new(Client), "s3://bucket/f")
	if want := "open s3://bucket/f: the server answers 403 Forbidden (ExpiredToken)"; fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func pageOf(next string, keys ...string) string {
	text := fmt.Sprintf("<ListBucketResult><EncodingType>url</EncodingType><IsTruncated>%t</IsTruncated>", next != "")
	for _, key := range keys {
		text += "<Contents><Key>" + key + "</Key></Contents>"
	}
	return text + "<NextContinuationToken>" + next + "</NextContinuationToken></ListBucketResult>"
}

// list asks a bucket that has these pages, by their tokens, and the object "file".
func list(t *testing.T, url string, pages map[string]string) (urls []string, err error) {
	useS3(t, serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
		switch {
		case r.URL.Path == "/b/file":
			behave(w, r, n)
		case r.URL.Path != "/b":
			w.WriteHeader(http.StatusNotFound)
		case n%3 == 0:
			_, _ = (&cutter{w, 20}).Write([]byte(pageOf("")))
		default:
			_, _ = fmt.Fprint(w, pages[r.URL.Query().Get("continuation-token")])
		}
	}))
	for url, err := range impatient().List(t.Context(), url) {
		if err != nil {
			return urls, err
		}
		urls = append(urls, url)
	}
	return urls, nil
}

func TestAListGoesThroughAllPages(t *testing.T) {
	pages := map[string]string{"": pageOf("1+ =", "p/", "p/a+b%2B%01"), "1+ =": pageOf("2"), "2": pageOf("", "p/q/r")}
	all := []string{"s3://b/p/a b+\x01", "s3://b/p/q/r"}
	for url, want := range map[string][]string{"s3://b": all, "s3://b/p": all, "s3://b/p/": all, "s3://b/file": {"s3://b/file"}} {
		if got, err := list(t, url, pages); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %q, %v", url, got, err)
		}
	}
}

func TestAListThatIsNotWholeIsAnError(t *testing.T) {
	for name, pages := range map[string]map[string]string{
		"no list":        {"": "<html></html>"},
		"a missing page": {"": pageOf("1", "p/a")},
		"no token":       {"": strings.Replace(pageOf("", "p/a"), "false", "true", 1)},
		"a circle":       {"": pageOf("1"), "1": pageOf("2"), "2": pageOf("3"), "3": pageOf("1")},
		"other keys":     {"": pageOf("", "q")},
	} {
		if _, err := list(t, "s3://b/p/", pages); !errors.Is(err, errList) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if _, err := list(t, "s3://b/mistyped", map[string]string{"": pageOf("")}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty prefix: %v", err)
	}
}
