// Reads what authors write. The files at this level decode a Markdown file and its front matter, `html` renders a body
// as sanitised HTML for the page, and `plain-text` renders it as text and links for the copies. No other folder imports
// markdown-it.
