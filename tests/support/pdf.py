"""Reading a PDF back."""

import pypdfium2


def page_texts(path):
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def page_sizes_mm(path):
    with pypdfium2.PdfDocument(path) as document:
        return [tuple(round(side * 25.4 / 72) for side in page.get_size()) for page in document]
