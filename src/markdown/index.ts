// Reads what authors write. `read.ts` turns a body into one sanitised tree, by way of `parse`. All else that shows a body
// is a view of that tree: `html` for the page, `plain-text` for the copies, and its words, links, images and title.
// The other files decode a Markdown file and its front matter. No other folder imports markdown-it.
