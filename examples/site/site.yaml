site:
  title: Allotment 14
  url: https://allotment.example
