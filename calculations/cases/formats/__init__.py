"""Each kind of file in; sheets of cells out. A format's library is imported only when such a file is met."""
