from flexengine.fix.codec.dictionary import dictionary_xml  # noqa: F401
