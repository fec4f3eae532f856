"""What a user does in the live page."""

import json

from fairopt.formats.graphs.json_graph import instance_document

_IS_SETTLED = "() => document.querySelector('figure') && !document.querySelector('figure[aria-busy=true]')"


def settled(page):
    """The text under each picture, once all have their answers."""
    page.wait_for_function(_IS_SETTLED)
    texts = "all => all.map(figure => [figure.id, [...figure.querySelectorAll('p')].map(p => p.textContent)])"
    return {
        name.removesuffix("-picture"): "; ".join(lines) for name, lines in page.locator("figure").evaluate_all(texts)
    }


def saved(page, button, folder, name=None):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    download.value.save_as(path := folder / (name or download.value.suggested_filename))
    return path


def choose_file(page, content, name="graph.json"):
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    page.set_input_files("#lab-file", {"name": name, "mimeType": "text/plain", "buffer": content})


def open_graph(page, instance, rule=None, **find):
    choose_file(page, instance_document(instance, rule=rule) | {"name": instance.name or "mine", "find": find})
    page.wait_for_function("() => !document.querySelector('#lab-file').value")
    return settled(page)


def click_vertices(page, picture, ids):
    for vertex in ids:
        page.click(f"#{picture}-picture [data-id='{vertex}'] polygon")
