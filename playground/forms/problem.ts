/** The choice of a model problem or a file. */
import type { ReadOptions } from 'krylov-ts'
import { galleryProblems } from '../../src/gallery/index.js'
import { DECIMAL_MARKS, LAYOUTS } from '../../src/io/request.js'
import { find, wordOptions, write } from '../dom.js'
import { MODEL_PROBLEMS, type Source } from '../model/problem.js'

const FILE = 'file'

const watchDrops = (open: (file: File | undefined) => void): void => {
  const mark = (isOver: boolean): unknown => document.body.classList.toggle('dragging', isOver)
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    mark(true)
  })
  addEventListener('dragleave', () => mark(false))
  addEventListener('drop', (event) => {
    event.preventDefault()
    mark(false)
    open(event.dataTransfer?.files[0])
  })
}

/** Gives a function that returns the source, which is the same object until the form changes. */
export const problemForm = (onChange: () => void): (() => Source) => {
  const form = find<HTMLFormElement>('#problem')
  const field = (name: string): HTMLInputElement => find(`[name=${name}]`, form)
  const [matrix, size, chooser] = ['matrix', 'size', 'file'].map(field)
  const fileOption = new Option('', FILE)
  let file: File | undefined
  let source: Source

  const readOptions = (): ReadOptions =>
    Object.fromEntries(
      ['variable', 'layout', 'decimal'].map((key) => [key, field(key).value || undefined]),
    )

  const read = (): void => {
    const model = galleryProblems.find(({ name }) => name === matrix.value)
    size.disabled = find('#size').hidden = !model
    find('#reading').hidden = Boolean(model)
    write(
      find('#problem-note'),
      model ? `${model.description}.` : 'The file stays on your machine.',
    )
    source =
      file && !model
        ? { kind: 'file', file, options: readOptions() }
        : { kind: 'model', name: matrix.value, size: size.valueAsNumber }
  }

  const resetSize = (): void => {
    const model = galleryProblems.find(({ name }) => name === matrix.value)
    if (!model) return
    const { usualSize, largestSize } = MODEL_PROBLEMS[model.name]
    Object.assign(size, { value: usualSize, min: model.sizes[0], max: largestSize })
  }

  const open = (chosen: File | undefined): void => {
    if (!chosen) return
    file = chosen
    // This also lets the same file be chosen again, after it has been mended.
    form.reset()
    fileOption.text = chosen.name
    matrix.append(fileOption)
    matrix.value = FILE
    read()
    onChange()
  }

  matrix.append(
    ...Object.entries(MODEL_PROBLEMS).map(([name, { title }]) => new Option(title, name)),
  )
  field('layout').append(...wordOptions('automatic', LAYOUTS))
  field('decimal').append(...wordOptions('automatic', DECIMAL_MARKS))
  form.addEventListener('change', ({ target }) => {
    if (target === chooser) return open(chooser.files?.[0])
    if (target === matrix) resetSize()
    read()
    onChange()
  })
  watchDrops(open)
  resetSize()
  read()
  return () => source
}
