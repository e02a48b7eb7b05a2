<feed xmlns="http://www.w3.org/2005/Atom">
{{ range first 20 site.RegularPages }}<entry><id>{{ .Permalink }}</id><title>{{ .Title }}</title><content type="html">{{ .Content | transform.XMLEscape | safeHTML }}</content></entry>{{ end }}
</feed>
