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
  - caption: Use it
    chapters:
      - file: book/your_line
      - file: book/tables
      - file: book/rerunning
      - file: book/api
  - caption: Trust it
    chapters:
      - file: book/claims
      - file: book/validation
      - file: book/speed
      - file: book/citing
