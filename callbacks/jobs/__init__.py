"""Work that a request asks for. Jobs import no web framework, so a helper process can run them."""
