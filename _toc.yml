format: jb-book
root: book/index
parts:
  - caption: Start
    chapters:
      - file: book/primer
  - caption: The five papers
    chapters:
      - file: book/bonded_shields
      - file: book/single_loop
      - file: book/loop_length
      - file: book/shielded_busduct
      - file: book/conductor_sag
  - caption: The conclusion
    chapters:
      - file: book/choosing
  - caption: Use it
    chapters:
      - file: book/your_line
      - file: book/your_site
      - file: book/rerunning
  - caption: Look it up
    chapters:
      - file: book/tables
      - file: book/routes
      - file: book/loops
      - file: book/reference
      - file: book/api
  - caption: Trust it
    chapters:
      - file: book/claims
      - file: book/validation
      - file: book/speed
      - file: book/citing
