"""Reports as pages. The preview, the printer and the PDF all get the same ones."""
