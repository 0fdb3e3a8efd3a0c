"""What follows the editor's text: the typeset equations, and the questions that are left to its author."""
